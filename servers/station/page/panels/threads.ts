import type { ModuleHealth } from "../core/buffers";
import { el, rows, setAttribute, setStale, setText } from "../core/dom";
import { fixed } from "../core/format";
import type { PanelKind } from "../core/panel";

const COLUMNS: [name: string, meaning: string, text: (module: ModuleHealth) => string][] = [
  ["Thread", "", ({ name }) => name],
  ["Hz", "Cycles a second", ({ rate_hz }) => fixed(rate_hz)],
  ["ms", "The longest cycle of late", (module) => fixed(1000 * module.worst_cycle_time_s, 1)],
  ["CPU", "Per cent of one core", ({ cpu_share }) => fixed(100 * cpu_share, 1)],
  ["Late", "Cycles that overran their period", ({ overruns }) => fixed(overruns)],
  ["Drops", "Inputs that it never read", ({ dropped_inputs }) => fixed(dropped_inputs)],
];

/** The profiler. */
export const threadsPanel: PanelKind = {
  slot: "details",
  title: "Threads",
  create() {
    const headings = COLUMNS.map(([name, title]) => Object.assign(el("th", "", name), { title }));
    const body = el("tbody");
    const show = rows<ModuleHealth>(body, () => {
      const cells = COLUMNS.map(([, , text]) => ({ text, cell: el("td") }));
      const element = el("tr", "", ...cells.map(({ cell }) => cell));
      return {
        element,
        show(module) {
          for (const { text, cell } of cells) setText(cell, text(module));
          element.classList.toggle("poor", module.fault !== "" || module.dropped_inputs > 0);
          setAttribute(element, "title", module.fault);
        },
      };
    });
    const summary = el("p", "summary");
    const table = el("table", "", el("thead", "", el("tr", "", ...headings)), body);
    const element = el("div", "threads", summary, table);
    return {
      element,
      needs: [{ buffer: "recording", period_s: 0.5 }],
      update(robot) {
        const modules = robot.get("health")?.modules ?? [];
        const load = modules.reduce((sum, { cpu_share }) => sum + cpu_share, 0);
        const dump = robot.get("recording");
        const facts = [`${fixed(100 * load)} % of a core`];
        if (dump) facts.push(`${fixed(dump.bytes / 1e6)} MB recorded, ${dump.lost_writes} lost`);
        setText(summary, facts.join(" · "));
        show(modules);
        setStale(element, robot.isStale("health", 4));
      },
    };
  },
};
