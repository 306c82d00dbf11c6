package io.github.flinksprt.job.kafka;

import org.apache.flink.api.common.JobStatus;
import org.apache.flink.core.execution.JobExecutionStatusEvent;
import org.apache.flink.core.execution.JobStatusChangedListener;
import org.apache.flink.core.execution.JobStatusChangedListenerFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells of each restart of an embedded job. Flink's log is off, and a job that keeps failing must
 * not look healthy.
 */
public final class RestartNotice implements JobStatusChangedListenerFactory {
  private static final Logger LOG = LoggerFactory.getLogger(RestartNotice.class);

  @Override
  public JobStatusChangedListener createListener(Context context) {
    return event -> {
      if (event instanceof JobExecutionStatusEvent change
          && change.newStatus() == JobStatus.RESTARTING) {
        LOG.warn(
            "The job has failed, and restarts from its last checkpoint. To see why, run it with"
                + " JAVA_OPTS=-Dorg.slf4j.simpleLogger.defaultLogLevel=warn.");
      }
    };
  }
}
