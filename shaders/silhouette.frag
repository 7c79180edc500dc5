#version 330 core
// A body as seen from the ground: the nearer it comes, the darker its shadow.

out vec4 pixel;

void main() {
    pixel = vec4(1.0 - 0.6 * gl_FragCoord.z);
}
