#include "servers/trial/score_table.hpp"

#include <array>

#include <fmt/core.h>

namespace kelpie {
namespace {

struct Column {
  std::string_view heading;
  int decimals;
  std::optional<double> (*value)(const Score&);
};

template <auto Member>
std::optional<double> Field(const Score& score) {
  return score.*Member;
}

constexpr std::array kColumns{
    Column{"victims", 1, Field<&Score::victims>},
    Column{"found", 1, Field<&Score::found>},
    Column{"false", 1, Field<&Score::false_reports>},
    Column{"error m", 3, Field<&Score::mean_error_m>},
    Column{"to victim s", 0, Field<&Score::mean_time_to_victim_s>},
    Column{"90 % floor s", 0, Field<&Score::time_to_90_percent_s>},
    Column{"99 % floor s", 0, Field<&Score::time_to_99_percent_s>},
    Column{"path m", 0, Field<&Score::path_m>},
    Column{"duration s", 0, Field<&Score::duration_s>},
    Column{"contacts", 1, Field<&Score::contacts>},
    Column{"falls", 1,
           [](const Score& score) { return std::optional<double>(score.mishaps.falls); }},
    Column{"tip-overs", 1,
           [](const Score& score) { return std::optional<double>(score.mishaps.tip_overs); }},
};

// A mean is shown only where every trial has the value: leaving out the failures would flatter.
std::string MeansRow(std::string_view label, std::size_t label_width,
                     std::span<const LabelledScore> trials) {
  std::string row = fmt::format("| {:<{}} |", label, label_width);
  for (const Column& column : kColumns) {
    double sum = 0;
    for (const LabelledScore& trial : trials) sum += column.value(trial.score).value_or(NAN);
    const int decimals = trials.size() == 1 && column.decimals == 1 ? 0 : column.decimals;
    const std::string cell =
        std::isnan(sum) ? "-" : fmt::format("{:.{}f}", sum / trials.size(), decimals);
    row += fmt::format(" {:>{}} |", cell, column.heading.size());
  }
  return row + '\n';
}

}  // namespace

std::string FormatScoreTable(std::span<const LabelledScore> trials) {
  std::size_t label_width = std::string_view("trial").size();
  for (const LabelledScore& trial : trials) label_width = std::max(label_width, trial.label.size());
  std::string heading = fmt::format("| {:<{}} |", "trial", label_width);
  std::string rule = fmt::format("|{:-<{}}|", "", label_width + 2);
  for (const Column& column : kColumns) {
    heading += fmt::format(" {} |", column.heading);
    rule += fmt::format("{:->{}}|", ":", column.heading.size() + 2);
  }
  std::string table = heading + '\n' + rule + '\n';
  for (const LabelledScore& trial : trials)
    table += MeansRow(trial.label, label_width, {&trial, 1});
  return table + MeansRow("mean", label_width, trials);
}

}  // namespace kelpie
