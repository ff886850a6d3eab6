# docker compose up --build --detach, then http://localhost:8000. See docs/deployment.md.
name: parsewood

x-hardened: &hardened
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-parsewood: &parsewood
  <<: *hardened
  build:
    context: .
    dockerfile: deploy/Dockerfile
  environment:
    PARSEWOOD_REDIS_URL: redis://redis:6379/0
    PARSEWOOD_API_KEYS: ${PARSEWOOD_API_KEYS:-}
    PARSEWOOD_WORKERS: "2"
  networks: [inside]
  volumes: [/tmp]  # Large bodies and answers wait there, on disk.
  stop_grace_period: 35s
  depends_on:
    redis:
      condition: service_healthy

services:
  nginx:
    <<: *hardened
    image: nginx:1.28-alpine
    user: nginx
    entrypoint: [nginx, -p, /tmp, -e, stderr, -c, /etc/nginx/nginx.conf]
    command: []
    ports: ["${PUBLISH:-127.0.0.1:8000}:8080"]
    networks: [outside, inside]
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/nginx.conf:ro
      - /tmp
    stop_grace_period: 35s
    depends_on:
      service:
        condition: service_healthy
        restart: true  # nginx looks the replicas up only as it starts.

  service:
    <<: *parsewood
    deploy:
      replicas: 2
      resources:
        limits:
          memory: 4g  # 2 GB for each of PARSEWOOD_WORKERS.

  worker:
    <<: *parsewood
    command: [worker, --alive-file, /tmp/alive]
    healthcheck:
      test: [CMD-SHELL, "find /tmp/alive -mmin -2 | grep -q ."]
    deploy:
      replicas: 2
      resources:
        limits:
          memory: 2g

  redis:
    <<: *hardened
    image: redis:7.4-alpine
    user: redis
    # Stored grammars have no expiry, so volatile-lru never evicts one.
    command: [redis-server, --appendonly, "yes", --maxmemory, 1gb, --maxmemory-policy, volatile-lru]
    networks: [inside]
    volumes: [redis:/data]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      start_period: 60s
    deploy:
      resources:
        limits:
          memory: 2g  # Rewriting the log can take as much again as the data.

networks:
  outside:
  inside:
    internal: true

volumes:
  redis:
