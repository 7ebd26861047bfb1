import "./style/base.css";
import "./style/header.css";
import "./style/map.css";
import "./style/panels.css";

import { Layout } from "./core/layout";
import { Station } from "./core/station";
import { PANELS } from "./registry";

const station = new Station();
const layout = new Layout(station, PANELS);
station.connect(() => layout.update());
