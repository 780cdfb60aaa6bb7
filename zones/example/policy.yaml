# A CDN at two sites. The addresses are for documentation: put in your own before you serve it.
server:
  listen: ["192.0.2.53", "2001:db8::53"]
  state: /var/lib/waypost/state.db
  control: /run/waypost/control

zones:
  cdn.example: {file: cdn.example.zone}

pools:
  edge:
    check: {type: https, host: www.cdn.example, path: /health, body: ok}
    load: {type: nginx, port: 8080, path: /status, interval: 1s}
    fallback: origin
    surrogates:
      ams1: {addresses: [192.0.2.1, "2001:db8:1::1"], weight: 2, site: ams}
      ams2: {addresses: [192.0.2.2, "2001:db8:1::2"], site: ams}
      nyc1: {addresses: [198.51.100.1], site: nyc}

  origin:
    check: {type: tcp, port: 443}
    surrogates:
      origin1: {addresses: [203.0.113.1, "2001:db8:2::1"]}

routes:
  # A hostname for each URL, so that each file is cached in few places.
  "*.cdn.example":
    pool: edge
    large: {suffixes: [.iso, .zip], replicas: 3}

  # All files under /show/episode/ share a name, so a player keeps its connection.
  "*.video.cdn.example": {pool: edge, depth: 2, ttl: 1m}

  # A plain name, spread over the least loaded.
  www.cdn.example: {pool: edge, strategy: lr-hrw, replicas: 3, answers: 2}
