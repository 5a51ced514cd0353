// Gives one Verilated model a C interface. verilate.rs defines Model, PORTS, TRACE and CALLS.

#include <algorithm>
#include <verilated_vcd_c.h>

namespace {

// Each model has a context of its own, so that models can run on different threads.
void* create(void** addresses) {
    auto* context = new VerilatedContext;
    context->threads(1);
    context->randReset(2);
    context->randSeed(1);
    auto* model = new Model{context};
    void* const ports[] = {PORTS};
    std::copy(std::begin(ports), std::end(ports), addresses);
    return model;
}

void eval(void* model) {
    Verilated::threadContextp(static_cast<Model*>(model)->contextp());
    static_cast<Model*>(model)->eval();
}

void trace(void* model, VerilatedVcdC* vcd) { TRACE }

void destroy(void* model) {
    auto* context = static_cast<Model*>(model)->contextp();
    Verilated::threadContextp(context);
    delete static_cast<Model*>(model);
    delete context;
}

struct Calls {
    void* (*create)(void**);
    void (*eval)(void*);
    void (*trace)(void*, VerilatedVcdC*);
    void (*destroy)(void*);
};

}  // namespace

extern "C" const Calls CALLS = {create, eval, trace, destroy};
