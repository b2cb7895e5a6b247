// With LD_PRELOAD, stands for a system that has eight cores but gives a process only two more
// threads, as a container or a cluster may.
#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>

namespace {

constexpr int cores = 8;
std::atomic<int> threads_left = 2;

template <typename Function>
Function* real(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

extern "C" int pthread_create(pthread_t* thread, const pthread_attr_t* attr,
                              void* (*routine)(void*), void* arg) noexcept {
  using Create = int(pthread_t*, const pthread_attr_t*, void* (*)(void*), void*);
  return threads_left-- > 0 ? real<Create>("pthread_create")(thread, attr, routine, arg) : EAGAIN;
}

extern "C" int sched_getaffinity(pid_t /*process*/, size_t size, cpu_set_t* set) noexcept {
  CPU_ZERO_S(size, set);
  for (size_t core = 0; core < cores; ++core) {
    CPU_SET_S(core, size, set);
  }
  return 0;
}

extern "C" long sysconf(int name) noexcept {
  return name == _SC_NPROCESSORS_ONLN ? cores : real<long(int)>("sysconf")(name);
}
