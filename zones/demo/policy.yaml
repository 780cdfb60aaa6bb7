# The policy that contrib/demo runs: four nginx caches on loopback.
server:
  listen: ["127.0.0.1:5300"]

zones:
  cdn.test: {file: cdn.test.zone}

pools:
  edge:
    check: {type: http, port: 8380, path: /health, interval: 500ms, fall: 2}
    load: {type: nginx, port: 8380, path: /status, interval: 1s}
    surrogates:
      cache1: {addresses: [127.0.2.1]}
      cache2: {addresses: [127.0.2.2]}
      cache3: {addresses: [127.0.2.3]}
      cache4: {addresses: [127.0.2.4]}

routes:
  "*.cdn.test": {pool: edge, ttl: 5s}
