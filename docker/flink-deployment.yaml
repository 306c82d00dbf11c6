# For the Flink Kubernetes Operator. Set the image, the brokers and the volume. See docs/operations.md.
apiVersion: flink.apache.org/v1beta1
kind: FlinkDeployment
metadata:
  name: flink-sprt
spec:
  image: flink-sprt:latest
  flinkVersion: v2_2
  serviceAccount: flink
  flinkConfiguration:
    taskmanager.numberOfTaskSlots: "2"
    state.backend.type: rocksdb
    execution.checkpointing.interval: 5 s
    execution.checkpointing.incremental: "true"
    execution.checkpointing.num-retained: "3"
    execution.checkpointing.dir: file:///state/checkpoints
    execution.checkpointing.savepoint-dir: file:///state/savepoints
    # Without it, a new JobManager would start every test again.
    high-availability.type: kubernetes
    high-availability.storageDir: file:///state/ha
  jobManager:
    resource: {memory: 2048m, cpu: 1}
  taskManager:
    resource: {memory: 4096m, cpu: 2}
  podTemplate:
    spec:
      securityContext:
        fsGroup: 9999
      containers:
        - name: flink-main-container
          env:
            - {name: BROKERS, value: "kafka:9092"}
            # For s3:// folders. The image also has flink-gs-fs-hadoop for gs://, and flink-azure-fs-hadoop for abfs://.
            - {name: ENABLE_BUILT_IN_PLUGINS, value: flink-s3-fs-presto-2.2.1.jar}
          volumeMounts:
            - {name: state, mountPath: /state}
      volumes:
        # It must be ReadWriteMany. With an object store in the three folders above, remove the volume.
        - name: state
          persistentVolumeClaim: {claimName: flink-sprt-state}
  job:
    jarURI: local:///opt/flink/usrlib/flink-sprt-job.jar
    entryClass: io.github.flinksprt.job.ClusterMain
    args: [run, --config, /etc/flink-sprt/monitors.yaml]
    parallelism: 2
    # The default, stateless, would discard every test whenever this file changes.
    upgradeMode: savepoint
