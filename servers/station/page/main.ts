import "./x.css"
