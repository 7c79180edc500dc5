#version 330 core
// A label: ink through a stencil.
#include "color.glsl"

uniform sampler2D picture;  // red is the ink's cover, and green that of a halo behind it
uniform vec4 ink;
uniform vec4 halo;

in vec2 uv;
out vec4 pixel;

void main() {
    vec2 cover = texture(picture, uv).rg;
    vec4 front = premultiplied(ink.rgb, ink.a * cover.r);
    pixel = front + (1.0 - front.a) * premultiplied(halo.rgb, halo.a * cover.g);
}
