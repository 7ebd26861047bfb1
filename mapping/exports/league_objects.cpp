#include "mapping/exports/league_objects.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/chrono.h>

#include "mapping/report/text.hpp"

namespace kelpie {
namespace {

struct LeagueObject {
  double found_s;
  std::string_view type;
  std::string name;
  Vec3 position;
  bool autonomous;
};

// The league counts only the first row of a type and name, and fines a misplaced one.
std::vector<LeagueObject> ObjectsOf(const MissionResults& results) {
  std::vector<LeagueObject> objects;
  for (const Victim& victim : results.victims.victims) {
    if (victim.state != VictimState::confirmed) continue;
    objects.push_back({victim.first_seen_s, "heat_sig", std::to_string(victim.id), victim.position,
                       victim.found_autonomously});
  }
  for (const MappedCode& code : results.codes.codes) {
    const bool is_repeat = std::ranges::any_of(objects, [&](const LeagueObject& object) {
      return object.type == "ar_code" && object.name == code.text;
    });
    if (is_repeat) continue;
    objects.push_back(
        {code.first_seen_s, "ar_code", code.text, code.position, code.found_autonomously});
  }
  std::ranges::stable_sort(objects, {}, &LeagueObject::found_s);
  return objects;
}

std::string ForFileName(std::string text) {
  constexpr std::size_t kLongest = 60;
  std::erase_if(text,
                [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '_'; });
  return text.substr(0, kLongest);
}

}  // namespace

std::string LeagueMission(const MissionResults& results) {
  return results.heading.mission.empty() ? results.name : results.heading.mission;
}

// Outside a competition a name that never changes is the more useful.
std::string LeagueFileName(const MissionResults& results, std::string_view ending) {
  const MissionHeading& heading = results.heading;
  if (heading.team.empty()) return std::string(ending);
  return fmt::format("RoboCup{0:%Y}-{1}-{2}-{0:%H-%M-%S}-{3}", LocalTime(heading, 0),
                     ForFileName(heading.team), ForFileName(LeagueMission(results)), ending);
}

NamedFile LeagueObjects(const MissionResults& results) {
  const MissionHeading& heading = results.heading;
  std::string csv = fmt::format(
      "\"pois\"\n\"1.3\"\n{0}\n{1}\n\"{2:%Y-%m-%d}\"\n\"{2:%H:%M:%S}\"\n{3}\n"
      "detection,time,type,name,x,y,z,robot,mode\n",
      CsvText(heading.team), CsvText(heading.country), LocalTime(heading, 0),
      CsvText(LeagueMission(results)));
  int detection = 0;
  for (const LeagueObject& object : ObjectsOf(results)) {
    csv += fmt::format("{},{:%H:%M:%S},\"{}\",{},{:.4f},{:.4f},{:.4f},{},{}\n", ++detection,
                       LocalTime(heading, object.found_s), object.type, CsvText(object.name),
                       object.position.x, object.position.y, object.position.z,
                       CsvText(heading.robot), object.autonomous ? 'A' : 'T');
  }
  return {LeagueFileName(results, "pois.csv"), csv};
}

}  // namespace kelpie
