# Build the jars first, then from the root of the checkout: docker build -f docker/Dockerfile -t flink-sprt .
FROM flink:2.2.1-java17

# A volume that is mounted here takes this owner. Flink runs as uid 9999.
USER root
RUN install -d -o flink -g flink /state
USER flink

COPY flink-sprt-job/target/flink-sprt-job.jar /opt/flink/usrlib/flink-sprt-job.jar
COPY flink-sprt-job/target/flink-sprt-standalone.jar /opt/flink-sprt/flink-sprt-standalone.jar
COPY docker/monitors.yaml /etc/flink-sprt/monitors.yaml
