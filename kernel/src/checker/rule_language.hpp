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
inline constexpr Variable<Meta::A> A;
inline constexpr Variable<Meta::B> B;
inline constexpr Variable<Meta::F> F;
inline constexpr Variable<Meta::C> C;
inline constexpr Variable<Meta::D> D;
inline constexpr Node<Kind::And> True;
inline constexpr Node<Kind::Or> False;

// clang-format off
template <Written L>
constexpr Node<Kind::Not, L> operator!(L) { return {}; }
template <Written L, Written R>
constexpr Node<Kind::And, L, R> operator&&(L, R) { return {}; }
template <Written L, Written R>
constexpr Node<Kind::Or, L, R> operator||(L, R) { return {}; }
template <Meta L, Meta R>
constexpr Node<Kind::Equal, Variable<L>, Variable<R>> equal(Variable<L>, Variable<R>) { return {}; }
template <Meta V, Written L>
constexpr Node<Kind::Exists, Variable<V>, L> exists(Variable<V>, L) { return {}; }
template <Meta V, Written L>
constexpr Node<Kind::Forall, Variable<V>, L> forall(Variable<V>, L) { return {}; }

template <Meta List, Written L> requires(is_list(List))
constexpr Compound<Shape::Each, Kind::And, Variable<List>, L> all(Variable<List>, L) { return {}; }
template <Meta List, Written L> requires(is_list(List))
constexpr Compound<Shape::Each, Kind::Or, Variable<List>, L> any(Variable<List>, L) { return {}; }
template <Written L, Written V, Written By>
constexpr Compound<Shape::Substitute, Kind{}, L, V, By> substitute(L, V, By) { return {}; }
template <Written L>
constexpr Compound<Shape::Given, Kind{}, L, Variable<Meta::F>> given(L, Variable<Meta::F>) { return {}; }
template <Written L, Written Fact>
constexpr Compound<Shape::Decided, Kind{}, L, Fact> decided_by(L, Fact) { return {}; }

template <Meta L, Written Set>
constexpr Node<Kind::In, Variable<L>, Set> in(Variable<L>, Set) { return {}; }
template <Meta List> requires(is_list(List))
constexpr Compound<Shape::Listed, Kind{}, Variable<List>> set_of(Variable<List>) { return {}; }
template <Meta L, Meta R>
constexpr Compound<Shape::Union, Kind{}, Variable<L>, Variable<R>> operator|(Variable<L>, Variable<R>) { return {}; }
template <Meta L, Meta R>
constexpr Compound<Shape::Intersection, Kind{}, Variable<L>, Variable<R>> operator&(Variable<L>, Variable<R>) { return {}; }
template <Meta L, Meta R>
constexpr Compound<Shape::Difference, Kind{}, Variable<L>, Variable<R>> operator-(Variable<L>, Variable<R>) { return {}; }

template <Meta L, Meta R>
constexpr Provided<Requirement::NotFree, L, R> not_free(Variable<L>, Variable<R>) { return {}; }
template <Meta L, Meta R>
constexpr Provided<Requirement::DistinctConstants, L, R> distinct(Variable<L>, Variable<R>) { return {}; }
template <Meta List>
constexpr Provided<Requirement::WholeUniverse, List> whole_universe(Variable<List>) { return {}; }
template <Meta List>
constexpr Provided<Requirement::SpareValue, List> spare_value(Variable<List>) { return {}; }
template <Meta L, Meta Set>
constexpr Provided<Requirement::Member, L, Set> member(Variable<L>, Variable<Set>) { return {}; }
template <Meta L, Meta Set>
constexpr Provided<Requirement::NonMember, L, Set> non_member(Variable<L>, Variable<Set>) { return {}; }
template <Meta List, Meta Set>
constexpr Provided<Requirement::SpareMember, List, Set> spare_member(Variable<List>, Variable<Set>) { return {}; }
template <Meta List, Meta Set>
constexpr Provided<Requirement::SpareNonMember, List, Set> spare_non_member(Variable<List>, Variable<Set>) { return {}; }
// clang-format on

}  // namespace udl::checker::language
