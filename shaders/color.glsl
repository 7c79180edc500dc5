// Light adds up in linear values; files and screens hold sRGB.

vec3 to_linear(vec3 c) {
    return mix(c / 12.92, pow((c + 0.055) / 1.055, vec3(2.4)), step(0.04045, c));
}

vec3 to_srgb(vec3 c) {
    return mix(c * 12.92, 1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, c));
}

// Everything is blended premultiplied, so that a transparent background stays right at the edges.
vec4 premultiplied(vec3 color, float alpha) {
    return vec4(color * alpha, alpha);
}
