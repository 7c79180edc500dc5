#version 330 core
// One direction of a Gaussian blur.

uniform sampler2D picture;
uniform vec2 stride;

in vec2 uv;
out vec4 pixel;

const float WEIGHTS[7] = float[](0.05, 0.12, 0.205, 0.25, 0.205, 0.12, 0.05);

void main() {
    float sum = 0.0;
    for (int tap = 0; tap < 7; tap++) {
        sum += WEIGHTS[tap] * texture(picture, uv + float(tap - 3) * stride).r;
    }
    pixel = vec4(sum);
}
