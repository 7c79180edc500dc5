#version 330 core
// Widens a line into a ribbon, since a core profile promises no line wider than one pixel.

layout(lines) in;
layout(triangle_strip, max_vertices = 4) out;

uniform vec2 half_size;  // of the picture, in pixels

in End {
    vec4 color;
    float width;
} ends[];

out vec4 color;
// Pixels from the line's middle, then its half width, all times w to undo the perspective; then w.
out vec4 ribbon;

void emit_end(vec4 clip, vec4 end_color, float width, vec2 forward, float cap) {
    float reach = 0.5 * width + 1.0;
    for (int side = -1; side <= 1; side += 2) {
        vec2 offset = vec2(cap, side) * reach;
        vec2 pixels = offset.x * forward + offset.y * vec2(-forward.y, forward.x);
        gl_Position = clip + vec4(pixels / half_size * clip.w, 0.0, 0.0);
        color = end_color;
        ribbon = vec4(offset, 0.5 * width, 1.0) * clip.w;
        EmitVertex();
    }
}

void main() {
    vec4 a = gl_in[0].gl_Position, b = gl_in[1].gl_Position;
    float near_a = a.z + a.w, near_b = b.z + b.w;
    if (near_a <= 0.0 && near_b <= 0.0) return;
    // What lies behind the eye has no place on the screen, so cut at the near plane first.
    if (near_a < 0.0) a = mix(a, b, near_a / (near_a - near_b));
    else if (near_b < 0.0) b = mix(b, a, near_b / (near_b - near_a));

    vec2 run = (b.xy / b.w - a.xy / a.w) * half_size;
    bool is_dot = dot(run, run) < 1e-6;
    vec2 forward = is_dot ? vec2(1.0, 0.0) : normalize(run);
    emit_end(a, ends[0].color, ends[0].width, forward, -float(is_dot));
    emit_end(b, ends[1].color, ends[1].width, forward, float(is_dot));
}
