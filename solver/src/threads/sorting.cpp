#include "solver/src/threads/sorting.hpp"

#include <algorithm>

#include "solver/src/threads/threads.hpp"
#include "solver/src/tuning.hpp"

namespace udl {

Workers sorting_workers(std::size_t rows, std::size_t threads, const Limits& limits) {
  const std::size_t count =
      std::clamp<std::size_t>(std::min(threads, rows / tuning::fewest_rows_per_sorting_thread), 1,
                              tuning::most_sorting_threads);
  return {count, [count, rows, &limits](const Workers::Work& work) {
            if (rows >= tuning::fewest_rows_per_sorting_thread) {
              limits.check_time("the output");
            }
            run_in_parallel(count, work);
          }};
}

}  // namespace udl
