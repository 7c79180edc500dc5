#version 330 core
// Turns a mesh about its pivot. No matrix carries the rotation: the mesh stays as it was uploaded.
#include "quaternion.glsl"
#include "color.glsl"

uniform vec4 rotation;
uniform vec3 pivot;        // in the mesh's coordinates
uniform vec3 translation;  // where the pivot is on the stage
uniform float scale;
uniform mat4 stage_to_clip;

in vec3 in_position;
out vec3 position;

#ifdef NORMALS
in vec3 in_normal;
out vec3 normal;
#endif
#ifdef COLORS
in vec4 in_color;
centroid out vec4 color;
#endif
#ifdef TEXTURE
in vec2 in_uv;
out vec2 uv;
#endif

void main() {
    position = translation + rotate(rotation, scale * (in_position - pivot));
    gl_Position = stage_to_clip * vec4(position, 1.0);
#ifdef NORMALS
    normal = rotate(rotation, in_normal);
#endif
#ifdef COLORS
    color = vec4(to_linear(in_color.rgb), in_color.a);
#endif
#ifdef TEXTURE
    uv = in_uv;
#endif
}
