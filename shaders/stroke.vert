#version 330 core

uniform mat4 stage_to_clip;

in vec3 in_position;
in vec4 in_color;
in float in_width;

out End {
    vec4 color;
    float width;
} end;

void main() {
    gl_Position = stage_to_clip * vec4(in_position, 1.0);
    end.color = in_color;
    end.width = in_width;
}
