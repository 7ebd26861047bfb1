#pragma once

#include <string_view>

namespace kelpie {

inline constexpr std::string_view kReportStyle = R"css(
@page { margin: 13mm; @bottom-right { content: counter(page) " / " counter(pages); font: 9pt sans-serif } }
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact }
body { font: 15px/1.4 system-ui, sans-serif; color: #15181d; background: #fff; max-width: 900px; margin: 0 auto; padding: 20px }
h1 { font-size: 1.6em; margin: 0 }
h2 { font-size: 1.25em; margin: 1.3em 0 .4em; border-bottom: 2px solid #15181d; break-after: avoid }
h2 + p { break-after: avoid }
h3 { font-size: 1.15em; margin: 0 }
p, ul { margin: .35em 0 }
ul { padding-left: 1.2em }
a { color: inherit }
bdi { white-space: pre-wrap; overflow-wrap: anywhere }
.quiet, figcaption, th { color: #525a66 }
.counts { display: flex; flex-wrap: wrap; gap: 8px; margin: .6em 0 }
.counts a { flex: 1 1 8em; border: 1px solid #b9bfc8; border-radius: 5px; padding: .3em .6em; text-decoration: none }
.counts b { display: block; font-size: 1.7em; line-height: 1.1 }
.counts .urgent b, .warning { color: #b3120f }
.warning { font-weight: 600 }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: .2em .7em .2em 0; border-bottom: 1px solid #d9dce1 }
th { font-weight: 500 }
td:not(:last-child) { white-space: nowrap; width: 1% }
tr, figure, .victim { break-inside: avoid }
figure { margin: 0 }
figcaption { font-size: .85em }
.victim { display: grid; grid-template-columns: 3fr 2fr; gap: 14px; padding: 10px 0; border-bottom: 1px solid #b9bfc8 }
.pictures { display: grid; grid-template-columns: 1fr 1fr; gap: 6px; margin-top: .4em }
img { display: block; width: 100% }
.definitions { position: absolute; width: 0; height: 0 }
.map { display: block; width: 100%; max-height: 88vh; background: #e2e4e8 }
.floor { fill: #fff }
.wall { fill: #182a55 }
.rubble { fill: #b9a58a }
.hole { fill: #000 }
.opening { fill: #00a0c6; stroke: #00a0c6; stroke-width: 1.2 }
.unseen { fill: #f59a00; stroke: #f59a00; stroke-width: 1.6 }
#hatch path { fill: #b3120f; opacity: .5 }
.keep-out { fill: url(#hatch); stroke: #b3120f; stroke-width: 1 }
.route { fill: none; stroke: #0b8a3a; stroke-linejoin: round; stroke-linecap: round }
.pin { stroke-width: .12; stroke: #15181d; fill: #fff }
.pin text { font: 700 .8px sans-serif; text-anchor: middle; dominant-baseline: central; stroke: none; fill: #15181d }
.pin.confirmed { fill: #d11510; stroke: #fff }
.pin.confirmed text { fill: #fff; font-size: 1.2px }
.pin.possible { stroke: #d11510; stroke-width: .25; stroke-dasharray: .5 .2 }
.pin.possible text { font-size: 1.2px }
.pin.entrance { fill: #0b8a3a; stroke: #fff }
.pin.hot, .pin.drop { fill: #ffd83d }
.pin.gap { fill: #ffe3b3 }
.pin.breath { fill: #c9f0fa }
.pin.note { fill: #e8dcff }
.scale path { fill: none; stroke: #15181d; stroke-width: .15 }
.scale text { font: 1px sans-serif }
.legend { display: flex; flex-wrap: wrap; gap: .1em 1.1em; margin-top: .3em }
.legend svg { width: 1.7em; height: 1.5em; vertical-align: middle; margin-right: .2em }
@media screen and (max-width: 600px) { .victim { grid-template-columns: 1fr } td:not(:last-child) { white-space: normal } }
@media print { body { font-size: 10pt; max-width: none; padding: 0 } .map { max-height: 178mm } }
)css";

}  // namespace kelpie
