#version 330 core
// Lights a body at every pixel.
#include "color.glsl"
#include "lighting.glsl"

uniform vec4 base_color;

in vec3 position;
out vec4 pixel;

#ifdef NORMALS
in vec3 normal;
#endif
#ifdef COLORS
centroid in vec4 color;  // else a sliver's colour is extrapolated to the pixel's centre, and sparkles
#endif
#ifdef TEXTURE
uniform sampler2D picture;
uniform vec2 mirrored;  // 1 for each direction in which every other copy of the picture is flipped
centroid in vec2 uv;
#endif
#ifdef MASK
uniform float cutoff;
#endif

void main() {
#if defined(POINTS) && !defined(NORMALS)
    vec3 normal = camera[2];
#elif !defined(NORMALS)
    vec3 normal = cross(normalize(dFdx(position)), normalize(dFdy(position)));
#endif

    vec4 base = base_color;
#ifdef COLORS
    base *= color;
#endif
#ifdef TEXTURE
    base *= texture(picture, mix(uv, 1.0 - abs(mod(uv, 2.0) - 1.0), mirrored));
#endif
#ifdef MASK
    if (base.a < cutoff) discard;
#endif
    pixel = shade(base, facing(normal, position));
}
