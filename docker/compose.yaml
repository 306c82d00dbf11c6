# Kafka, the job on Flink in application mode, its live page, and sample traffic. See docs/operations.md.
x-flink: &flink
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    BROKERS: kafka:9092
    # The image strips all whitespace from these lines, so no value may need any.
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      state.backend.type: rocksdb
      execution.checkpointing.num-retained: 3
      execution.checkpointing.dir: file:///state/checkpoints
      execution.checkpointing.savepoint-dir: file:///state/savepoints
  volumes:
    - state:/state
  depends_on:
    topics:
      condition: service_completed_successfully

services:
  kafka:
    image: apache/kafka:4.2.0
    # One KAFKA_ variable drops the image's defaults, so this is the whole set.
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://kafka:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0

  topics:
    image: apache/kafka:4.2.0
    command: [/opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:9092", --create, --if-not-exists, --topic, readings]
    depends_on: [kafka]

  traffic:
    image: apache/kafka:4.2.0
    command: [sh, -c, "sh /traffic.sh 3000 0.2 | /opt/kafka/bin/kafka-console-producer.sh --bootstrap-server kafka:9092 --topic readings"]
    volumes:
      - ./traffic.sh:/traffic.sh:ro
    depends_on:
      topics:
        condition: service_completed_successfully

  jobmanager:
    <<: *flink
    command: [standalone-job, --job-classname, io.github.flinksprt.job.ClusterMain, run, --config, /etc/flink-sprt/monitors.yaml]
    ports:
      - 127.0.0.1:8081:8081

  taskmanager:
    <<: *flink
    command: [taskmanager]

  watch:
    <<: *flink
    entrypoint: [java, -Xmx256m, -jar, /opt/flink-sprt/flink-sprt-standalone.jar]
    # Inside its container it must listen on every address. Only this machine can reach the port.
    command: [watch, --config, /etc/flink-sprt/monitors.yaml, --host, 0.0.0.0]
    ports:
      - 127.0.0.1:8090:8090

volumes:
  state:
