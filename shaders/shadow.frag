#version 330 core
// The shadow is the first thing drawn, so it mixes itself with the background and needs no blending.

uniform sampler2D picture;
uniform vec4 ground;  // premultiplied

in vec2 uv;
out vec4 pixel;

void main() {
    pixel = mix(ground, vec4(0.01, 0.01, 0.03, 1.0), 0.55 * textureLod(picture, uv, 0.0).r);
}
