#version 330 core
// For a body that was lit at its vertices. Where triangles are small that looks the same, at half the cost.

centroid in vec4 lit;
out vec4 pixel;

void main() {
    pixel = lit;
}
