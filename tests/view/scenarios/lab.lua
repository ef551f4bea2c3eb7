-- TCP from 0 to 4 and a stream from 1 to 5 share the link from 2 to 3. The stream's last link fails for a while.
require("ns").scenario {
  name = "lab",
  build = function(sim)
    local server = sim:node { name = "server" }
    local camera, left, right, client, screen = table.unpack(sim:nodes(5))
    sim:link(server, left, { rate = "4Mb", delay = "5ms" })
    sim:link(camera, left, { rate = "4Mb", delay = "5ms" })
    local middle = sim:link(left, right, { rate = "1Mb", delay = "20ms", queue = { model = "droptail", limit = 8 } })
    sim:link(right, client, { rate = "4Mb", delay = "5ms" })
    local last = sim:link(right, screen, { rate = "2Mb", delay = "15ms" })
    local upload = sim:flow(server, client, { name = "upload", window = 40, start = 0.1 })
    local video = sim:flow(camera, screen, {
      name = "video", app = "cbr", rate = "400kb", packet_size = 500, start = 0.2,
    })
    sim:follow(upload.source, "cwnd")
    sim:at(1, camera, "style", { color = "#c00000", label = "attacker", shape = "box" })
    sim:at(1, middle, "style", { color = "#8000ff", label = "slow" })
    sim:at(1, left, "mark", "head", { color = "#00a000" })
    sim:at(1.5, left, "unmark", "head")
    sim:at(1.5, camera, "style", { label = "" })
    sim:at(1.5, video, "style", { color = "#ff00ff" })
    sim:at(2, last, "down")
    sim:at(2, sim, "annotate", "The link fails")
    sim:at(2.5, last, "up")
    sim:at(2.5, sim, "annotate", "It is back")
    sim:run(4)
  end,
}
