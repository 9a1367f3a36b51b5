# Kafka, Schema Registry, the pipeline and Prometheus, for one machine. See docs/production.md.
# Every service goes by the settings that leafcast settings set has stored.
#   docker compose up -d --build                            scores on Flink
#   docker compose --profile kafka-streams up -d --build    runs the whole pipeline on Kafka Streams instead
#   LEAFCAST_ENRICHED=true docker compose --profile flink --profile history up -d --build
#                                                           adds history features on Flink
# Before you change profiles, stop them all:
#   docker compose --profile flink --profile kafka-streams --profile history down
# On Flink, the monitor starts once a label wait is known. The cluster has no high availability, so
# submit the job again after its job manager restarts. It goes on from its committed offsets.

x-leafcast: &leafcast
  build: {context: ., target: leafcast}
  environment:
    LEAFCAST_NAME: ${LEAFCAST_NAME:-default}
    LEAFCAST_ENRICHED: "${LEAFCAST_ENRICHED:-false}"
    LEAFCAST_TOKEN: ${LEAFCAST_TOKEN:-}
    LEAFCAST_BOOTSTRAP_SERVERS: kafka:19092
    LEAFCAST_SCHEMA_REGISTRY: http://schema-registry:8081

x-flink: &flink
  profiles: [flink]
  build: {context: ., target: flink}
  restart: unless-stopped
  environment:
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      taskmanager.numberOfTaskSlots: 4
      taskmanager.data.port: 6121
      execution.checkpointing.dir: file:///opt/flink/state/checkpoints
      execution.checkpointing.savepoint-dir: file:///opt/flink/state/savepoints
  volumes: ["flink-state:/opt/flink/state"]

x-checks: &checks
  interval: 5s
  timeout: 10s
  retries: 24

services:
  kafka:
    image: apache/kafka:4.2.2
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: HOST://:9092,CONTAINERS://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,CONTAINERS://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,CONTAINERS:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka-data:/var/lib/kafka/data"]
    healthcheck:
      <<: *checks
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]

  schema-registry:
    image: confluentinc/cp-schema-registry:8.0.0
    restart: unless-stopped
    ports: ["127.0.0.1:8081:8081"]
    environment:
      SCHEMA_REGISTRY_HOST_NAME: schema-registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: kafka:19092
    depends_on:
      kafka: {condition: service_healthy}
    healthcheck:
      <<: *checks
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/8081"]

  jobmanager:
    <<: *flink
    command: [jobmanager]
    ports: ["127.0.0.1:8082:8081"]
    healthcheck:
      <<: *checks
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/8081"]

  taskmanager:
    <<: *flink
    command: [taskmanager]
    depends_on:
      jobmanager: {condition: service_healthy}
    healthcheck:
      <<: *checks
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/6121"]

  # Submits the job and exits. It refuses to submit a second one beside a running one.
  submit:
    <<: *leafcast
    profiles: [flink]
    command: [score, --engine, flink, --flink-url, "http://jobmanager:8081", --parallelism, "2"]
    depends_on:
      schema-registry: {condition: service_healthy}
      taskmanager: {condition: service_healthy}

  pipeline:
    <<: *leafcast
    profiles: [kafka-streams]
    command: [run, --parallelism, "2", --host, 0.0.0.0, --port, "8080"]
    restart: unless-stopped
    stop_grace_period: 30s
    ports: ["127.0.0.1:8080:8080"]
    # Prometheus finds the dashboard's port under this name on either engine.
    networks: {default: {aliases: [monitor]}}
    volumes: ["pipeline-state:/var/lib/leafcast"]
    depends_on:
      schema-registry: {condition: service_healthy}

  enrich:
    <<: *leafcast
    profiles: [history]
    command: [enrich, --host, 0.0.0.0, --port, "9464"]
    restart: unless-stopped
    stop_grace_period: 30s
    volumes: ["enrich-state:/var/lib/leafcast"]
    depends_on:
      schema-registry: {condition: service_healthy}

  monitor:
    <<: *leafcast
    profiles: [flink]
    command: [monitor, --host, 0.0.0.0, --port, "8080"]
    restart: unless-stopped
    stop_grace_period: 30s
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["monitor-state:/var/lib/leafcast"]
    depends_on:
      schema-registry: {condition: service_healthy}

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./config/prometheus:/etc/prometheus:ro", "prometheus-data:/prometheus"]

volumes:
  enrich-state: {}
  monitor-state: {}
  prometheus-data: {}
  kafka-data: {}
  flink-state: {}
  pipeline-state: {}
