// All that the page shows. A new panel or map layer is one file, and one line here.

import type { PanelKind } from "./core/panel";
import type { Layer } from "./map/layer";
import { annotationLayer } from "./map/layers/annotations";
import { coverageLayer } from "./map/layers/coverage";
import { findsLayer } from "./map/layers/finds";
import { occupancyLayer } from "./map/layers/occupancy";
import { particleLayer } from "./map/layers/particles";
import { robotLayer } from "./map/layers/robot";
import { routeLayer } from "./map/layers/route";
import { scanLayer } from "./map/layers/scan";
import { heightLayer, traversabilityLayer } from "./map/layers/terrain";
import { trailLayer } from "./map/layers/trail";
import { victimLayer } from "./map/layers/victims";
import { mapPanel } from "./map/map_panel";
import { alertsPanel } from "./panels/alerts";
import { arbitrationPanel } from "./panels/arbitration";
import { attitudePanel } from "./panels/attitude";
import { colorCameraPanel, thermalCameraPanel } from "./panels/cameras";
import { controlPanel } from "./panels/control";
import { drivePanel } from "./panels/drive";
import { gaugesPanel } from "./panels/gauges";
import { hierarchyPanel } from "./panels/hierarchy";
import { modePanel } from "./panels/mode";
import { noticesPanel } from "./panels/notices";
import { ordersPanel } from "./panels/orders";
import { replayPanel } from "./panels/replay";
import { robotsPanel } from "./panels/robots";
import { stopPanel } from "./panels/stop";
import { threadsPanel } from "./panels/threads";
import { switchesPanel, timelinePanel } from "./panels/timeline";
import { victimCardPanel } from "./panels/victim_card";
import { victimListPanel } from "./panels/victim_list";
import { volumePanel } from "./panels/volume";

/** From the bottom up. */
const LAYERS: Layer[] = [
  occupancyLayer,
  heightLayer,
  traversabilityLayer,
  coverageLayer,
  trailLayer,
  findsLayer,
  annotationLayer,
  particleLayer,
  routeLayer,
  scanLayer,
  robotLayer,
  victimLayer,
];

/** Those of one slot stand in this order. */
export const PANELS: PanelKind[] = [
  modePanel,
  gaugesPanel,
  stopPanel,
  robotsPanel,
  ordersPanel,
  controlPanel,
  colorCameraPanel,
  thermalCameraPanel,
  attitudePanel,
  drivePanel,
  mapPanel(LAYERS),
  volumePanel,
  alertsPanel,
  victimCardPanel,
  noticesPanel,
  timelinePanel,
  replayPanel,
  arbitrationPanel,
  victimListPanel,
  hierarchyPanel,
  threadsPanel,
  switchesPanel,
];
