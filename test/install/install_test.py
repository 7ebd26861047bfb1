"""Installs the build in KELPIE_BUILD, and uses what was installed as its owner would."""

import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
import urllib.request
from pathlib import Path

BUILD = Path(os.environ["KELPIE_BUILD"])
SOURCE = Path(__file__).resolve().parents[2]


def run(*words, **options):
    result = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=500,
                            **options)
    if result.returncode != 0:
        raise AssertionError(f"{words} gave {result.returncode}:\n{result.stdout}{result.stderr}")
    return result.stdout


def setUpModule():
    global FOLDER, PREFIX, KELPIE
    FOLDER = Path(unittest.enterModuleContext(tempfile.TemporaryDirectory()))
    for component in "runtime", "camera", "dev":  # All at once would rewrite install_manifest.txt.
        run("cmake", "--install", BUILD, "--component", component,
            "--prefix", FOLDER / "first place")
    PREFIX = (FOLDER / "first place").rename(FOLDER / "prefix")
    KELPIE = PREFIX / "bin/kelpie"


def commands(program, *path):
    """Every command, as the words that lead to it."""
    yield path
    usage = re.search(r"^Subcommands:\n((  .*\n)+)", run(program, *path, "--help"), re.M)
    for name in re.findall(r"^  (\S+)", usage[1] if usage else "", re.M):
        yield from commands(program, *path, name)


class Programs(unittest.TestCase):
    def test_the_demo_serves_its_page_and_writes_a_map(self):
        with subprocess.Popen([KELPIE, "demo", "--listen", "tcp://127.0.0.1:*", "--http",
                               "127.0.0.1:0", "--out", "demo"], cwd=FOLDER, text=True,
                              stdout=subprocess.PIPE) as demo:
            try:
                robot, page = (demo.stdout.readline().split()[-1] for _ in range(2))
                direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
                self.assertIn(b"station.js", direct.open(page, timeout=60).read())
                run(KELPIE, "buffers", "watch", "map", "--count", "2", "--connect", robot)
            finally:
                demo.send_signal(signal.SIGTERM)
        self.assertEqual(demo.returncode, 0)
        self.assertTrue((FOLDER / "demo/map.pgm").exists())

    def test_no_program_or_cmake_file_names_the_checkout(self):
        for file in [*PREFIX.glob("bin/*"), *PREFIX.glob("lib*/**/*.cmake")]:
            for folder in SOURCE, BUILD:
                # A program may name a source in a failed assertion's message; it reads none.
                pattern = re.escape(os.fsencode(folder)) + rb"/[\w./-]*"
                names = re.findall(pattern, file.read_bytes())
                self.assertEqual([n for n in names if not n.endswith((b"pp", b".h", b".cxx"))], [])

    def test_every_command_has_a_sound_example_and_is_in_the_manual_and_the_completion(self):
        for program in PREFIX.glob("bin/*"):
            page = PREFIX / f"share/man/man1/{program.name}.1.gz"
            manual = run("man", "--warnings", "-l", page, env={**os.environ, "MANWIDTH": "200"})
            for path in commands(program):
                with self.subTest(path):
                    self.check_command(program, path, manual)

    def check_command(self, program, path, manual):
        usage, examples = run(program, *path, "--help").split("Example:\n")
        self.assertIn(" ".join([program.name, *path]), manual)
        options = set(re.findall(r"^  (--[a-z-]+)", usage, re.M)) if path else set()
        self.assertLessEqual(options, set(run(program, "--complete", *path, "--").split()))
        self.assertLessEqual(options, set(re.findall(r"--[a-z-]+", manual)))
        self.assertTrue(examples.strip())
        for example in examples.strip().splitlines():
            words = example.split()
            words = words[words.index(program.name) + 1:]
            self.assertEqual(tuple(words[:len(path)]), path)
            for index, word in enumerate(words):
                if word.startswith("--"):
                    self.assertIn(word, run(program, "--complete", *words[:index + 1]).split())

    def test_bash_completes_commands_options_and_keys(self):
        script = PREFIX / "share/bash-completion/completions/kelpie"
        for line, expected in {
            "de": ["demo", "detect"],
            "send --connect tcp://127.0.0.1:1 autonomy ": ["on", "off"],
            "send stop --se": ["--seize"],
            "probe --set baud=9600 hok": ["hokuyo"],
            "trial --set robot.na": ["robot.name="],
            "robot --config ": [],
        }.items():
            reply = run("bash", "-c", 'source "$0"; COMP_LINE=$1; COMP_POINT=${#1}; _kelpie; '
                        'echo "${COMPREPLY[@]}"', script, f"{KELPIE} {line}")
            self.assertEqual(reply.split(), expected, line)

    def test_config_explains_every_option_of_every_kind_and_loads_again(self):
        text = run(KELPIE, "config", "--set", "robot.length_m=0.7")
        self.assertRegex(text, r"length_m: 0.7 +# .+ \[m; .+; default 0.5\]")
        self.assertRegex(text, r"#   kind: p2os\n#   address: ")
        self.assertNotIn("More may follow", text)
        for line in text.splitlines():
            if re.match(r"(#  )? *\w+: .", line) and not re.match(r"#   kind|.*: \{\}$", line):
                self.assertRegex(line, r"\S +# \S")
        (FOLDER / "all.yaml").write_text(text)
        self.assertEqual(run(KELPIE, "config", "--config", FOLDER / "all.yaml"), text)

    def test_the_debian_package_holds_the_program_and_names_its_libraries(self):
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", FOLDER / "packages",
            "-D", "CPACK_COMPONENTS_ALL=runtime")
        package, = FOLDER.glob("packages/kelpie_*.deb")
        self.assertIn("libzmq5", run("dpkg-deb", "--field", package, "Depends"))
        contents = run("dpkg-deb", "--contents", package)
        for file in ("bin/kelpie", "lib/systemd/system/kelpie-robot.service",
                     "share/man/man1/kelpie.1.gz", "share/bash-completion/completions/kelpie",
                     "share/kelpie/robots/pioneer.yaml"):
            self.assertIn(f" ./usr/{file}\n", contents)


class Libraries(unittest.TestCase):
    def test_the_sensors_library_alone_brings_the_simulator(self):
        source = FOLDER / "world"
        source.mkdir()
        (source / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.25)\nproject(World C CXX)\n"
            "find_package(Kelpie REQUIRED)\nadd_executable(world main.cpp)\n"
            "target_link_libraries(world PRIVATE Kelpie::sensors)\n")
        (source / "main.cpp").write_text(
            '#include "sensors/sim/world.hpp"\n'
            "int main() { return kelpie::World({}, {}, 1).At(1).stalled ? 1 : 0; }\n")
        run("cmake", "-S", source, "-B", source / "build", "-G", "Ninja",
            f"-DCMAKE_PREFIX_PATH={PREFIX}")
        run("cmake", "--build", source / "build")
        run(source / "build/world")


class Example(unittest.TestCase):
    """docs/example, built outside against nothing but what was installed."""

    @classmethod
    def setUpClass(cls):
        cls.source = PREFIX / "share/doc/kelpie/docs/example"
        run("cmake", "-S", cls.source, "-B", FOLDER / "example", "-G", "Ninja",
            f"-DCMAKE_PREFIX_PATH={PREFIX}",
            f"-DCMAKE_CXX_COMPILER_LAUNCHER={shutil.which('ccache') or ''}")
        run("cmake", "--build", FOLDER / "example",
            env={**os.environ, "CCACHE_BASEDIR": str(FOLDER)})
        (FOLDER / "arena.yaml").write_text(
            f"floor_plan: {PREFIX}/share/kelpie/arenas/test_course_plan.yaml\n"
            "start: {x: 0.9, y: 0.9, yaw: 1.5708}\nminutes: 0.4\nambient_c: 21\n")
        cls.program = FOLDER / "example/geiger-robot"

    def decisions(self, name, *options):
        out = FOLDER / name
        run(self.program, "trial", FOLDER / "arena.yaml", "--config", self.source / "robot.yaml",
            "--set", "mission.minutes=10", "--out", out, *options)
        self.assertIn("cycles match", run(self.program, "replay", out, "--verify"))
        lines = run(self.program, "dump", "cat", out, "decision").splitlines()
        return [json.loads(line)["value"] for line in lines]

    def test_its_behaviour_reverses_where_its_sensor_reads_too_much(self):
        near = self.decisions("near")
        self.assertIn("waiting for the operator", near[-1]["reason"])
        retreats = [d for d in near if d["behavior"] == "retreat"]
        self.assertTrue(any(d["twist"]["speed_mps"] < 0 for d in retreats))
        self.assertIn("µSv/h", retreats[0]["reason"])
        self.assertIn("usv_per_h", run(KELPIE, "dump", "cat", FOLDER / "near", "dose_rate"))
        moment = re.search(r"why \S+ --at (\S+)", (SOURCE / "docs/extending.md").read_text())[1]
        self.assertIn("Winner: retreat", run(self.program, "why", FOLDER / "near", "--at", moment))

        far = self.decisions("far", "--set", "devices.geiger_counter.x_m=50")
        self.assertNotIn("retreat", {d["behavior"] for d in far})

    def test_it_stands_still_without_its_sensor(self):
        decisions = self.decisions("deaf", "--set", "devices.geiger_counter={kind: none}")
        self.assertEqual({d["twist"]["speed_mps"] for d in decisions}, {0})
        self.assertIn("the Geiger counter is silent", {d["reason"] for d in decisions})

    def test_probe_knows_its_driver(self):
        ours, theirs = os.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        with subprocess.Popen([self.program, "probe", "geiger_counter", os.ttyname(theirs),
                               "--wait", "60"], stdout=subprocess.PIPE) as probe:
            while probe.poll() is None:
                os.write(ours, b"$x\n$0.25\n")
                time.sleep(0.1)
            self.assertEqual(json.load(probe.stdout)["usv_per_h"], 0.25)
