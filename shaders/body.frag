#version 330 core
// A studio that follows the camera: a warm key light, a cool fill, light from above, and a highlight.
#include "color.glsl"

uniform mat3 camera;  // columns: right, up, and the eye's place on the stage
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
in vec2 uv;
#endif
#ifdef MASK
uniform float cutoff;
#endif

const vec3 KEY = normalize(vec3(-0.45, 0.75, 0.55));
const vec3 FILL = normalize(vec3(0.8, -0.1, 0.45));
const vec3 HIGHLIGHT = normalize(KEY + vec3(0.0, 0.0, 1.0));

// In the camera's axes, and on the side that faces the eye: open and badly wound surfaces are lit like any other.
vec3 facing_normal() {
#if defined(NORMALS)
    vec3 n = normal;
#elif defined(POINTS)
    vec3 n = camera[2];
#else
    vec3 n = cross(normalize(dFdx(position)), normalize(dFdy(position)));
#endif
    n *= inversesqrt(max(dot(n, n), 1e-20));
    return (dot(n, camera[2] - position) < 0.0 ? -n : n) * camera;
}

void main() {
    vec3 n = facing_normal();
    float rim = 1.0 - clamp(n.z, 0.0, 1.0);
    float key = max(dot(n, KEY), 0.0);

#ifdef GHOST
    pixel = premultiplied(base_color.rgb * (0.7 + 0.3 * key), base_color.a * (0.3 + 0.7 * rim * rim));
#else
    vec4 base = base_color;
#ifdef COLORS
    base *= color;
#endif
#ifdef TEXTURE
    base *= texture(picture, uv);
#endif
#ifdef MASK
    if (base.a < cutoff) discard;
#endif
#ifndef BLEND
    base.a = 1.0;
#endif

    vec3 light = vec3(0.86, 0.82, 0.76) * key
               + vec3(0.17, 0.19, 0.24) * max(dot(n, FILL), 0.0)
               + mix(vec3(0.07), vec3(0.2, 0.22, 0.26), 0.5 + 0.5 * n.y);
    float shine = max(dot(n, HIGHLIGHT), 0.0);
    shine = shine / (60.0 - 59.0 * shine);  // Schlick's stand-in for a power
    vec3 lit = base.rgb * light + 0.2 * shine * shine + vec3(0.03, 0.04, 0.055) * rim * rim * rim;
    pixel = premultiplied(to_srgb(min(lit, 1.0)), base.a);
#endif
}
