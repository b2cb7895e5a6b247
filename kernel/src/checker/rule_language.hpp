// The notation of the rule table. The type of a pattern knows its variables, so an ill-formed rule
// does not compile.
#pragma once

#include <boost/hana/contains.hpp>
#include <boost/hana/flatten.hpp>
#include <boost/hana/for_each.hpp>
#include <boost/hana/is_subset.hpp>
#include <boost/hana/tuple.hpp>
#include <boost/hana/type.hpp>
#include <boost/hana/unpack.hpp>

#include <set>
#include <string_view>

#include "kernel/internal/checker/rules.hpp"

namespace udl::checker::language {

namespace hana = boost::hana;

template <class Type>
concept Written = requires { Type::variables; };

template <class... Parts>
inline constexpr auto variables_of = hana::flatten(hana::make_tuple(Parts::variables...));

template <Meta Which>
struct Variable {
  static constexpr auto variables = hana::tuple_t<Variable>;

  [[nodiscard]] static Pattern lower() { return {.meta = Which}; }
};

template <Shape Which, Kind Connective, Written... Parts>
struct Compound {
  static constexpr auto variables = variables_of<Parts...>;

  [[nodiscard]] static Pattern lower() {
    return {.shape = Which, .kind = Connective, .parts = {Parts::lower()...}};
  }
};

template <Kind Connective, class... Parts>
using Node = Compound<Shape::Node, Connective, Parts...>;

template <Requirement Which, Meta First, Meta Second = First>
struct Provided {
  // NOLINTNEXTLINE(google-readability-casting): it takes an enum template argument for a cast
  static constexpr auto variables = variables_of<Variable<First>, Variable<Second>>;

  [[nodiscard]] static Condition lower() { return {Which, First, Second}; }
};

template <Written Left, Written Right, Written... Conditions>
struct WrittenRule {
  std::string_view name;

  [[nodiscard]] RewriteRule lower() const {
    std::set<Meta> variables;
    hana::for_each(Left::variables,
                   [&](auto type) { variables.insert(decltype(type)::type::lower().meta); });
    return {name,
            Left::lower(),
            Right::lower(),
            {Conditions::lower()...},
            {variables.begin(), variables.end()}};
  }
};

template <class Left, class... Others>
concept Binds =
    static_cast<bool>(decltype(hana::is_subset(variables_of<Others...>, Left::variables))::value);

/// The left side must hold every variable of the right side and of the conditions.
template <Written Left, Written Right, Written... Conditions>
  requires Binds<Left, Right, Conditions...>
constexpr auto rule(std::string_view name, Left, Right, Conditions...) {
  return WrittenRule<Left, Right, Conditions...>{name};
}

inline constexpr Variable<Meta::P> P;
inline constexpr Variable<Meta::Q> Q;
inline constexpr Variable<Meta::X> X;
inline constexpr Variable<Meta::Y> Y;
inline constexpr Variable<Meta::S> S;
inline constexpr Variable<Meta::T> T;
inline constexpr Variable<Meta::F> F;
inline constexpr Variable<Meta::C> C;
inline constexpr Variable<Meta::D> D;
inline constexpr Node<Kind::And> True;
inline constexpr Node<Kind::Or> False;

// clang-format off
template <Written A>
constexpr Node<Kind::Not, A> operator!(A) { return {}; }
template <Written A, Written B>
constexpr Node<Kind::And, A, B> operator&&(A, B) { return {}; }
template <Written A, Written B>
constexpr Node<Kind::Or, A, B> operator||(A, B) { return {}; }
template <Meta A, Meta B>
constexpr Node<Kind::Equal, Variable<A>, Variable<B>> equal(Variable<A>, Variable<B>) { return {}; }
template <Meta V, Written A>
constexpr Node<Kind::Exists, Variable<V>, A> exists(Variable<V>, A) { return {}; }
template <Meta V, Written A>
constexpr Node<Kind::Forall, Variable<V>, A> forall(Variable<V>, A) { return {}; }

template <Meta List, Written A> requires(is_list(List))
constexpr Compound<Shape::Each, Kind::And, Variable<List>, A> all(Variable<List>, A) { return {}; }
template <Meta List, Written A> requires(is_list(List))
constexpr Compound<Shape::Each, Kind::Or, Variable<List>, A> any(Variable<List>, A) { return {}; }
template <Written A, Written V, Written By>
constexpr Compound<Shape::Substitute, Kind{}, A, V, By> substitute(A, V, By) { return {}; }
template <Written A>
constexpr Compound<Shape::Given, Kind{}, A, Variable<Meta::F>> given(A, Variable<Meta::F>) { return {}; }

template <Meta A, Meta B>
constexpr Provided<Requirement::NotFree, A, B> not_free(Variable<A>, Variable<B>) { return {}; }
template <Meta A, Meta B>
constexpr Provided<Requirement::DistinctConstants, A, B> distinct(Variable<A>, Variable<B>) { return {}; }
template <Meta List>
constexpr Provided<Requirement::WholeUniverse, List> whole_universe(Variable<List>) { return {}; }
template <Meta List>
constexpr Provided<Requirement::SpareValue, List> spare_value(Variable<List>) { return {}; }
// clang-format on

}  // namespace udl::checker::language
