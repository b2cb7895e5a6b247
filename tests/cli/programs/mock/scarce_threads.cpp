// With LD_PRELOAD, stands for a system that lets a process run on $CORES of its eight cores, but
// gives it only $THREADS more threads, as a container or a cluster may. It tells of each refusal.
// It gives no further process.
#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace {

constexpr int cores = 8;
std::atomic<int> threads_asked = 0;

int setting(const char* name) { return std::stoi(std::getenv(name)); }

template <typename Function>
Function* real(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

extern "C" int pthread_create(pthread_t* thread, const pthread_attr_t* attr,
                              void* (*routine)(void*), void* arg) noexcept {
  using Create = int(pthread_t*, const pthread_attr_t*, void* (*)(void*), void*);
  if (threads_asked++ < setting("THREADS")) {
    return real<Create>("pthread_create")(thread, attr, routine, arg);
  }
  std::fputs("refused a thread\n", stderr);
  return EAGAIN;
}

extern "C" pid_t fork() noexcept {
  errno = EAGAIN;
  return -1;
}

extern "C" int sched_getaffinity(pid_t /*process*/, size_t size, cpu_set_t* set) noexcept {
  CPU_ZERO_S(size, set);
  for (int core = 0; core < setting("CORES"); ++core) {
    CPU_SET_S(static_cast<size_t>(core), size, set);
  }
  return 0;
}

extern "C" long sysconf(int name) noexcept {
  return name == _SC_NPROCESSORS_ONLN ? cores : real<long(int)>("sysconf")(name);
}
