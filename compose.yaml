# docker compose --profile single up -d     one container, with its store in SQLite
# docker compose --profile cluster up -d    web processes, workers, Redis and PostgreSQL
# Settings go in a file .env beside this one: see docs/operations.md.
name: burdenscope

x-service: &service
  restart: unless-stopped
  logging:
    driver: local # it rotates, so logs never fill the disk

x-burdenscope: &burdenscope
  <<: *service
  build: .
  env_file: .env
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  ulimits:
    core: 0 # a cohort's rows must never reach a disk
  stop_grace_period: 40s

x-web: &web
  <<: *burdenscope
  ports: ["127.0.0.1:8050:8050"]

x-redis-url: &redis-url redis://:${REDIS_PASSWORD:-}@redis:6379/0

services:
  single:
    <<: *web
    profiles: [single]
    volumes: ["data:/data"]

  web:
    <<: *web
    profiles: [cluster]
    environment:
      BURDENSCOPE_REDIS_URL: *redis-url
      BURDENSCOPE_DATABASE_URL: postgresql://burdenscope:${POSTGRES_PASSWORD:-}@postgres/burdenscope
    networks: [default, backend]
    depends_on:
      redis: { condition: service_healthy }
      postgres: { condition: service_healthy }

  worker:
    <<: *burdenscope
    profiles: [cluster]
    command: [burdenscope, worker]
    environment:
      BURDENSCOPE_REDIS_URL: *redis-url
    healthcheck:
      disable: true # the image's own asks a web server
    networks: [backend]
    depends_on:
      redis: { condition: service_healthy }

  redis:
    <<: *service
    profiles: [cluster]
    image: redis:7
    command:
      [redis-server, --save, "", --maxmemory, 512mb, --maxmemory-policy, volatile-lru, --requirepass, "${REDIS_PASSWORD:-}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:-}
    healthcheck:
      test: redis-cli ping | grep -q PONG
      interval: 5s
    networks: [backend]

  postgres:
    <<: *service
    profiles: [cluster]
    image: postgres:15
    environment:
      POSTGRES_USER: burdenscope
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-} # it refuses to start without one
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username burdenscope
      interval: 5s
    volumes: ["store:/var/lib/postgresql/data"]
    networks: [backend]

networks:
  backend:
    internal: true

volumes:
  data:
  store:
