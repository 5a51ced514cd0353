// The host's end of a test bench: a pseudo-terminal, with a symbolic link to it at $BENCH_PORT.

#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

namespace {

int open_terminal() {
    const char* link = std::getenv("BENCH_PORT");
    const int near = posix_openpt(O_RDWR | O_NOCTTY);
    termios mode{};
    cfmakeraw(&mode);
    // The far end is held open, so that one client can follow another.
    const int far = near < 0 || unlockpt(near) ? -1 : open(ptsname(near), O_RDWR | O_NOCTTY);
    if (!link || far < 0 || tcsetattr(far, TCSANOW, &mode) || symlink(ptsname(near), link)) {
        std::perror("cannot make a pseudo-terminal at $BENCH_PORT");
        std::exit(2);
    }
    return near;
}

const int terminal = open_terminal();

}  // namespace

// The host's next byte, or -1. If `idle`, it waits for one, and simulated time stands still.
extern "C" int from_host(int idle) {
    std::fflush(stdout);
    pollfd input{terminal, POLLIN, 0};
    unsigned char byte;
    return poll(&input, 1, idle ? -1 : 0) == 1 && read(terminal, &byte, 1) == 1 ? byte : -1;
}

extern "C" void to_host(char byte) {
    if (write(terminal, &byte, 1) != 1) std::exit(2);
}
