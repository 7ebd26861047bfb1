// Slips of the keyboard are answered with what would have been right.

#include <catch2/catch.hpp>

#include "test/support/process.hpp"

namespace kelpie {
namespace {

TEST_CASE("A command or an arena that is misspelt is named, with those that exist") {
  const auto [words, named, offered] =
      GENERATE(table<std::vector<std::string>, std::string, std::string>(
          {{{"trail", "house"}, "'trail' is no command", "trial"},
           {{"send", "halt"}, "'halt' is no command", "stop"},
           {{"send", "autonomy"}, "A command is needed", "on, off"},
           {{"trial", "hose", "--out", "out"}, "hose: does not exist", "house"}}));
  const test::Outcome run = test::RunKelpie(words);
  CHECK(run.status == 2);
  CHECK_THAT(run.err, Catch::Contains(named) && Catch::Contains(offered));
}

}  // namespace
}  // namespace kelpie
