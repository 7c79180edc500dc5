#version 330 core
#include "color.glsl"

in vec4 color;
in vec4 ribbon;
out vec4 pixel;

void main() {
    vec3 place = ribbon.xyz / ribbon.w;
    pixel = premultiplied(color.rgb, color.a * clamp(place.z + 0.5 - length(place.xy), 0.0, 1.0));
}
