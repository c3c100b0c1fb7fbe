#pragma once

namespace tflite {
template <unsigned capacity> struct MicroMutableOpResolver {
    void AddFullyConnected() {
        knows_dense = capacity > 0;
    }
    bool knows_dense = false;
};
} // namespace tflite
