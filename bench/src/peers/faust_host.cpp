// Runs the Faust matrix over faust.in into faust.out (interleaved floats), then times it.
// Arguments: frames in a block, blocks in a stretch, stretches. Prints the fastest stretch's seconds.

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

#include <faust/dsp/dsp.h>
#include <faust/gui/UI.h>
#include <faust/gui/meta.h>

#include "matrix.h"

int main(int, char** arguments) {
    const int frames = std::stoi(arguments[1]);
    const int blocks = std::stoi(arguments[2]);
    const int stretches = std::stoi(arguments[3]);

    const auto matrix = std::make_unique<mydsp>();
    matrix->init(48000);
    const int channels = matrix->getNumInputs();
    const int samples = channels * frames;
    std::vector<float> interleaved(samples), input(samples), output(samples);
    std::vector<float*> inputs, outputs;
    for (int channel = 0; channel < channels; channel++) {
        inputs.push_back(&input[channel * frames]);
        outputs.push_back(&output[channel * frames]);
    }

    std::ifstream from("faust.in", std::ios::binary);
    std::ofstream to("faust.out", std::ios::binary);
    const auto bytes = reinterpret_cast<char*>(interleaved.data());
    while (from.read(bytes, samples * sizeof(float))) {
        for (int n = 0; n < samples; n++) inputs[n % channels][n / channels] = interleaved[n];
        matrix->compute(frames, inputs.data(), outputs.data());
        for (int n = 0; n < samples; n++) interleaved[n] = outputs[n % channels][n / channels];
        to.write(bytes, samples * sizeof(float));
    }

    std::vector<double> seconds;
    for (int stretch = 0; stretch < stretches; stretch++) {
        const auto start = std::chrono::steady_clock::now();
        for (int block = 0; block < blocks; block++) {
            matrix->compute(frames, inputs.data(), outputs.data());
            // Keeps the compiler from dropping sums that nobody reads.
            asm volatile("" : : "r"(output.data()) : "memory");
        }
        seconds.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    std::cout << *std::min_element(seconds.begin(), seconds.end()) << '\n';
}
