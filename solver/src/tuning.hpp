// The solver's tuning constants, each with its reason, in one table as in CaDiCaL's options.hpp.
// They change how long work takes, never what it means. Sizes that a format or a data structure
// depends on stay with that code. Any room may include this file, so it includes nothing of ours.
#pragma once

#include <cstddef>
#include <cstdint>

namespace udl::tuning {

// Constraints

/// Reading the clock costs more than most steps on cubes.
inline constexpr std::size_t cube_steps_per_check = 64;
/// Up to this length, replacing equals in an array on the stack beats building a solved form.
inline constexpr std::size_t longest_short_conjunction = 16;
/// Dropping redundant cubes from a product on the way does not pay for fewer, and for more it
/// would put off the size limit.
inline constexpr std::size_t fewest_cubes_to_thin = 8;
inline constexpr std::size_t most_cubes_to_thin = 512;
/// The next factor of a product is the best of so many, so a long conjunction is ordered quickly.
inline constexpr std::ptrdiff_t factors_compared = 256;
/// The cases of a complement shrink when literals are dropped, so they may pass the size limit by
/// this factor.
inline constexpr std::size_t size_slack_of_cases = 4;
/// Fewer cubes are read sooner than they are indexed, and each column costs in every query.
inline constexpr std::size_t fewest_indexed_cubes = 16;
inline constexpr std::size_t most_indexed_columns = 24;
/// So many cubes, and literals of each, are enough to tell which columns are frequent.
inline constexpr std::size_t cubes_sampled = 512;
inline constexpr std::size_t literals_sampled = 256;
/// A search leaves first the cube with the fewest ways out. Those with more than this are all bad.
inline constexpr std::size_t most_exits_counted = 8;
/// It compares so many cubes. Most tests of cover end within a few steps, so little choosing pays.
inline constexpr std::size_t obstacles_compared_to_cover = 4;
/// The first restart of the search for a solution. Later ones wait a quarter of this longer each.
inline constexpr std::size_t conflicts_before_restart = 100;
/// A decision looks this far back for a learned clause that does not hold.
inline constexpr std::size_t recent_clauses = 256;
/// Beyond as many as were given, more learned clauses slow propagation more than they prune.
inline constexpr std::size_t most_learned_clauses = 10'000;
/// How much more each conflict counts than the one before, as in MiniSat.
inline constexpr double activity_growth = 1.05;
/// A formula without sets goes to a diagram only within these three. With more constants or
/// variables it is a table or a chain, which splitting negates in linear time.
inline constexpr std::size_t fewest_rules_for_diagram = 32;
inline constexpr std::size_t most_equalities_for_diagram = 512;
inline constexpr std::size_t most_variables_for_diagram = 16;
/// A variable in one of this many rules is placed by how much it splits them, and a rarer one
/// beside those that it occurs with.
inline constexpr std::size_t rules_per_frequent_use = 16;
/// Among up to this many branches, a disjunct takes all that it can. Among more, it takes only
/// those that it helps to cover, or its set would be long.
inline constexpr std::size_t most_branches_to_fill = 64;

// Clauses

/// Up to this length, a repeated literal is found sooner by scanning than by hashing.
inline constexpr std::size_t longest_scanned_clause = 32;
/// Matching takes a few nanoseconds a step, so the limits are checked about every millisecond.
inline constexpr std::uint64_t search_steps_per_check = 1U << 16U;
/// A disjunction with more disjuncts and more variables than this is named in halves. Otherwise
/// each disjunct would get a head with all the variables.
inline constexpr std::size_t widest_named_disjunction = 32;

// The fixpoint

/// A constrained atom takes the memory of about this many flat rows, and so does each update of it.
inline constexpr std::size_t rows_per_constrained_atom = 20;
/// Up to so many ground atoms are cheaper to compare than one whose updates have variables.
inline constexpr double few_instances = 256;

// The unfolding. These may change which of several equivalent programs it gives.

/// General rules read best, so they get a first try with one part in so many of the steps. Ground
/// rules get the second, which leaves some for general rules to go on with.
inline constexpr std::uint64_t general_try_share = 16;
inline constexpr std::uint64_t ground_try_share = 2;
/// Whether recursion is bounded is undecidable. In the open universe, once rules have gained
/// variables in so many rounds, unfolding gets one part in so many of the usual steps.
inline constexpr std::size_t free_growths = 3;
inline constexpr std::uint64_t open_universe_share = 100;
/// New rules are judged shortest first, so many at a time, which bounds the memory of a round.
inline constexpr std::size_t rules_per_batch = 1024;
/// A covered rule is remembered if it took this many steps to find that out.
inline constexpr std::uint64_t steps_for_lemma = 20'000;
/// Where nothing depends on finding a cover, a new rule is compared with only so many.
inline constexpr std::size_t most_subsumers = 512;
/// One test of cover remembers so many cells of the cases that it has finished: 64 MB.
inline constexpr std::size_t cells_remembered = 1U << 24U;
/// Simplifying can be done without, so it has one part in so many of the steps. One rule has at
/// least so many, and more with its length, up to this length.
inline constexpr std::uint64_t simplifying_share = 4;
inline constexpr std::uint64_t least_steps_to_simplify = 20'000;
inline constexpr std::uint64_t longest_simplified_rule = 64;
/// A formula of more literals may have a large normal form, which is left to Stage::Complete.
inline constexpr std::size_t small_formula = 24;
/// What the rewriter's work on one literal of a formula costs, in steps of search.
inline constexpr std::size_t steps_to_pass_literal = 50;
inline constexpr std::size_t steps_to_normalize_literal = 500;

// The engine's planner

/// Facts are worth passing on as demand if the rules read a relation this many times as large.
inline constexpr std::size_t ratio_to_be_selective = 16;
/// A predicate of arity n can be called in 2^n ways. Past so many, the whole is the cheaper.
inline constexpr std::size_t most_versions = 32;
/// A magic clause of more atoms is cut short. Below that, a relation costs more than it saves.
inline constexpr std::size_t longest_magic_body = 8;
/// Such a set costs no more than the row that holds it, so only the rest counts for --max-size.
inline constexpr std::size_t longest_uncounted_update_set = 4;
/// An argument that calls pass more constants to counts as any value, so no list of them is long.
inline constexpr std::size_t most_passed_constants = 16;
/// A fallback is tried for a relation with so many rows more than the facts, since a smaller one is
/// soon done; or with this share of --max-rows, so that it is tried well before the limit.
inline constexpr std::size_t rows_before_fallback = std::size_t{1} << 14U;
inline constexpr std::size_t limit_share_before_fallback = 8;
/// It is tried again after this growth, so all the tries together cost little more than the last.
inline constexpr std::size_t growth_to_retry_fallback = 4;
/// A fallback may derive one row for so many of that relation: fewer if it carries update sets,
/// because a row with one costs many times as much.
inline constexpr std::size_t handicap_of_whole_fallback = 2;
inline constexpr std::size_t handicap_of_exact_fallback = 32;
/// Its joins are bounded too, since they can run long and derive nothing.
inline constexpr std::size_t fallback_steps_per_row = 32;
/// So much it always gets, which takes a few milliseconds.
inline constexpr std::size_t fewest_fallback_rows = 1024;
inline constexpr std::size_t fewest_fallback_steps = std::size_t{1} << 20U;

// The engine's core: rewriting rules

/// A body of more atoms also loses the parts that hang on one variable. A shorter one keeps them,
/// because a join that visits only the values that it meets is usually cheaper.
inline constexpr std::size_t longest_short_body = 8;
/// A closure is turned if its sets start this many times as large that way. Later rules may need an
/// index on the other end, which a small gain would not repay.
inline constexpr double gain_to_turn_closure = 6;
/// A column with fewer values, such as a goal's constant, would make only tiny sets.
inline constexpr std::size_t fewest_values_for_sets = 8;

// The engine's core: the order of a join

/// So many partial orders are kept, which makes the search exhaustive for up to seven atoms.
inline constexpr std::size_t beam_width = 36;
/// A longer body, or one whose relations all have fewer rows, is ordered greedily: searching would
/// take longer than a poor join.
inline constexpr std::size_t longest_searched_body = 12;
inline constexpr std::size_t fewest_rows_for_search = 256;
/// The share of rows that are taken to pass an atom that binds nothing, since no sample tells.
inline constexpr double test_selectivity = 0.5;
/// The costs of deriving rows, in lookups: a key is paid for once, however many values go with it.
inline constexpr double cost_per_derived_key = 3;
inline constexpr double cost_per_derived_value = 0.2;
/// A join is planned again once a relation has grown by this factor and so many rows more, so
/// planning costs only the logarithm of a recursion's size.
inline constexpr std::size_t growth_to_replan = 3;
inline constexpr std::size_t rows_to_replan = 32;
/// A sample has this many times the square root of the rows. By the birthday bound, that is enough
/// to see whether rows share a key.
inline constexpr double sample_factor = 6;
/// No order can go far wrong on fewer rows, so their columns are taken to be independent.
inline constexpr std::size_t fewest_rows_to_sample = 32;
/// Generic join needs indexes of its own, which cost about so many steps for each row of the body's
/// relations. A cyclic body gets that many for binary joins first.
inline constexpr std::size_t binary_steps_per_row = 8;
/// The indexes of fewer rows cost less than compiling a rule twice.
inline constexpr std::size_t fewest_rows_to_try_binary = 128;

// The engine's core: running a join

/// Sets are intersected so many values at a time: enough for a tight loop, and few enough for a
/// test that needs only one witness.
inline constexpr std::uint32_t values_per_intersection = 64;
/// A scan that would meet the same values this often repays a table without the ignored columns.
inline constexpr double repeats_to_project = 2;
/// Sets of up to this size on average are gathered and sent as one, which saves a key for each.
inline constexpr std::size_t largest_gathered_set = 16;
/// A join looks for repeated visits only after the first few, which is all that many joins have.
inline constexpr std::uint32_t visits_before_once = 32;
/// If a trial of so many new keys meets too few repeats, a longer run passes unchecked. What passes
/// is thus at most a fixed multiple of the distinct keys, and a useless check costs little.
inline constexpr std::uint32_t once_trial = 256;
inline constexpr std::uint32_t once_enough_repeats = once_trial / 8;
inline constexpr std::uint32_t once_unchecked = 31 * once_trial;
/// So few keys take little memory, and a small --max-rows should not depend on a join's order.
inline constexpr std::size_t remembered_keys_always_allowed = std::size_t{1} << 22U;
/// A call of a computation takes about as long as so many steps.
inline constexpr std::size_t steps_per_computation = 16;

// The engine's core: tables and prefetching

/// An array indexed by the key is so much faster than hashing that it may be this sparse.
inline constexpr std::size_t direct_slots_per_key = 32;
/// The same holds for a set's bitmap, in words for each value that the set has room for.
inline constexpr std::size_t bitmap_words_per_value = 4;
/// Once one group in so many has changed, their order in memory is the faster one to read them in.
inline constexpr std::size_t groups_per_change_to_scan = 8;
/// So many lookups are prefetched together: enough to keep the memory busy, and few enough for
/// their lines to stay in the nearest cache.
inline constexpr std::uint32_t most_prefetched = 64;
/// Prefetching for fewer rows costs more than it saves.
inline constexpr std::uint32_t fewest_prefetched = 4;
/// A table with fewer groups stays in the cache, so its lookups are not prefetched. Lookups that
/// follow each other without a step between overlap by themselves for longer.
inline constexpr std::size_t groups_to_prefetch = 4096;
inline constexpr std::size_t groups_to_prefetch_images = std::size_t{1} << 16U;
/// How many words ahead an outbox is prefetched, for the lines that another core holds.
inline constexpr std::size_t outbox_write_ahead = 256;
inline constexpr std::size_t outbox_read_ahead = 1024;

// Threads

/// Fewer steps are done sooner than they are shared, so a small program starts no thread.
inline constexpr std::size_t steps_worth_sharing = std::size_t{1} << 13U;
/// Once other threads are up, they should not wait so long.
inline constexpr std::size_t steps_before_sharing_again = steps_worth_sharing / 8;
/// One thread's steps and derived words in a batch, so that its outbox fits in its core's cache.
inline constexpr std::size_t batch_budget = std::size_t{1} << 18U;
/// A thread looks this often in a batch whether another has ended it, so that none waits long.
inline constexpr std::size_t looks_per_batch = 32;
/// Reading the clock costs as much as a tiny join, so it is read after so many of those.
inline constexpr std::size_t joins_per_time_check = 64;
/// With several shards each, a thread that is done early can take over from a slower one.
inline constexpr std::size_t shards_per_thread = 4;
/// Input is cut into at least so many chunks, none of more rows, so that threads end together.
inline constexpr std::size_t fewest_chunks = 64;
inline constexpr std::uint32_t most_rows_per_chunk = 1024;
/// Each sorting thread counts in an array of its own, which may be as long as the rows.
inline constexpr std::size_t most_sorting_threads = 8;
inline constexpr std::size_t fewest_rows_per_sorting_thread = std::size_t{1} << 15U;

// What a workspace keeps

/// Changing one row of an index costs about as much as indexing this many at once. A log of new
/// rows is as long at most, since running a rule on all rows is then as cheap.
inline constexpr std::size_t rows_per_change_in_place = 8;
inline constexpr std::size_t changes_always_in_place = 64;
/// Deleting a row searches its group. So many words are searched in the time that a row is indexed.
inline constexpr std::size_t words_searched_per_row = 32;
/// A goal that is longer, in words, is seldom asked again, so its plan is not kept.
inline constexpr std::size_t longest_goal_with_kept_plan = 1024;
/// The kept plans are dropped when they have so many clauses in all: a few tens of megabytes.
inline constexpr std::size_t most_clauses_of_kept_plans = std::size_t{1} << 14U;
/// Computing a predicate whole may take this many times the work that demands on it have taken.
inline constexpr std::size_t allowance_of_whole_to_keep = 2;

// Transactions and explanations

/// What a derivation, or a solution of a failing rule, counts against Limits::max_rows, for its
/// size in memory.
inline constexpr std::size_t rows_per_search_node = 16;
/// After so many rounds that each found a conflict, the search for a derivation also tracks twice
/// as many other facts as before, so that many conflicts take few rounds.
inline constexpr std::size_t rounds_before_tracking_more = 8;
/// So many instances of a rule are put in the order of their texts, so that a person can foresee
/// which of two equally short derivations is shown. More would take longer to sort than to find.
inline constexpr std::size_t most_instances_to_sort = std::size_t{1} << 16U;
/// A conflict is first sought in so many likely answers, which is far cheaper than in all of them.
inline constexpr std::size_t askers_to_try = 4;

// Files and the database

/// Finding a key in an index costs about as much as reading so many rows in a row.
inline constexpr std::size_t rows_per_lookup = 8;
/// Lookups add up across goals, except for so much in each, which is little beside the goal itself.
inline constexpr std::size_t lookup_rows_forgiven = 1024;
/// In a column without a type, `7` is two values to look for, so each column can double the work.
inline constexpr std::size_t longest_lookup_key = 4;
/// A further column of an index is worth so many needless lookups for each row that is changed.
inline constexpr std::size_t combinations_per_changed_row = 8;
/// Enough for the goals of a program to share theirs.
inline constexpr std::size_t most_prepared_statements = 256;

}  // namespace udl::tuning
