// Writes the certificates that `verify_answers` checks.
#pragma once

#include <string>

#include "udl/kernel/answer_certificate.hpp"
#include "udl/solver/transaction.hpp"

namespace udl {

/// Refers to the store and the program, which must not change while it is written.
class AnswersCertificate {
 public:
  AnswersCertificate(Store& store, const Program& program, Limits limits = {});

  /// Claims that these are all the goal's answers. If they are not, the checker says so.
  /// In the open universe, throws InputError for a goal that is not admissible.
  void add(const Goal& goal, const Answers& answers);
  [[nodiscard]] std::string text() const;

 private:
  Store* store_;
  const Program* program_;
  Limits limits_;
  std::string lines_;
};

}  // namespace udl
