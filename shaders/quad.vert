#version 330 core
// A rectangle with no vertex buffer: four vertices of a strip, placed by a matrix.

uniform mat4 uv_to_clip;

out vec2 uv;

void main() {
    uv = vec2(gl_VertexID & 1, gl_VertexID >> 1);
    gl_Position = uv_to_clip * vec4(uv, 0.0, 1.0);
}
