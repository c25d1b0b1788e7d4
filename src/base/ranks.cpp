#include "base/ranks.hpp"

#include <filesystem>

#include "base/errors.hpp"

namespace rarefy {
namespace {

// An error travels as a letter for its kind, and then its message.
std::string error_of(const std::function<void()>& work) {
  const auto as = [](char kind, const std::exception& error) { return kind + std::string(error.what()); };
  try {
    work();
    return {};
  } catch (const InputError& error) {
    return as('i', error);
  } catch (const SolutionError& error) {
    return as('s', error);
  } catch (const FileError& error) {
    return as('f', error);
  } catch (const std::filesystem::filesystem_error& error) {
    return as('f', error);
  }
}

}  // namespace

Part Ranks::part_of(int elements) const {
  const auto first = [&](int rank) { return static_cast<int>(std::int64_t{elements} * rank / size()); };
  return {first(rank()), first(rank() + 1) - first(rank())};
}

int Ranks::owner(int element, int elements) const {
  return static_cast<int>(((element + std::int64_t{1}) * size() - 1) / elements);
}

std::string Ranks::first_text(const std::string& own) const {
  const auto from_last = static_cast<int>(max(own.empty() ? 0.0 : size() - rank()));
  return from_last == 0 ? own : broadcast(own, size() - from_last);
}

void Ranks::together(const std::function<void()>& work) const {
  if (size() == 1) return work();
  const std::string error = first_text(error_of(work));
  if (error.empty()) return;
  if (error[0] == 'i') throw InputError(error.substr(1));
  if (error[0] == 's') throw SolutionError(error.substr(1));
  throw FileError(error.substr(1));
}

void Ranks::on_first(const std::function<void()>& work) const {
  together([&] {
    if (is_first()) work();
  });
}

void Ranks::in_turn(const std::function<void()>& work) const {
  for (int turn = 0; turn < size(); ++turn) {
    together([&] {
      if (turn == rank()) work();
    });
  }
}

const Ranks& one_rank() {
  static const Ranks alone;
  return alone;
}

}  // namespace rarefy
