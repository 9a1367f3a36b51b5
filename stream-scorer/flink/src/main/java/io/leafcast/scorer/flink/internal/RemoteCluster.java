package io.leafcast.scorer.flink.internal;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.scorer.flink.internal.pipeline.Pipeline;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.run.Engine.Submission;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.client.program.rest.RestClusterClient;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.SecurityOptions;
import org.apache.flink.runtime.client.JobStatusMessage;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;

/** Sends the job and its jar to a running Flink cluster, through its REST endpoint. */
final class RemoteCluster {
  private static final String JOB_JAR = "leafcast-flink-job.jar";

  private final Submission submission;
  private final Configuration settings = new Configuration();

  RemoteCluster(Submission submission) {
    this.submission = submission;
    URI url = parse(submission.url());
    boolean secure = url.getScheme().equals("https");
    settings
        .set(RestOptions.ADDRESS, url.getHost())
        .set(RestOptions.PORT, url.getPort() >= 0 ? url.getPort() : secure ? 443 : 80)
        .set(RestOptions.PATH, url.getPath())
        .set(SecurityOptions.SSL_REST_ENABLED, secure)
        .set(RestOptions.CONNECTION_TIMEOUT, Duration.ofSeconds(3))
        .set(RestOptions.RETRY_MAX_ATTEMPTS, 1)
        .set(RestOptions.RETRY_DELAY, Duration.ofMillis(500));
  }

  /** Returns once the cluster runs the job or, for a job with an end, has finished it. */
  String submit(ScoreJob job) throws InterruptedException {
    try (var client = new RestClusterClient<>(settings, "leafcast")) {
      for (JobStatusMessage other : client.listJobs().get(10, TimeUnit.SECONDS)) {
        if (other.getJobName().equals(job.applicationId())
            && !other.getJobState().isTerminalState()) {
          throw new LeafcastException(
              "%s is already running there, as job %s; stop it first"
                  .formatted(job.applicationId(), other.getJobId()));
        }
      }
      JobID id = client.submitJob(graph(job)).get();
      JobStatus status = client.getJobStatus(id).get();
      while (status == JobStatus.INITIALIZING) {
        status = client.getJobStatus(id).get();
      }
      if (job.until() != null || status.isTerminalState()) {
        requireSuccess(client.requestJobResult(id).get());
      }
      return id.toString();
    } catch (InterruptedException | LeafcastException failure) {
      throw failure;
    } catch (Exception failure) {
      throw new LeafcastException(
          "cannot submit to Flink at %s: %s; check --flink-url"
              .formatted(submission.url(), KafkaFailures.describe(failure)),
          failure);
    }
  }

  private JobGraph graph(ScoreJob job) throws InterruptedException, URISyntaxException {
    var ofJob = new Configuration();
    if (submission.checkpoints() != null) {
      String place = submission.checkpoints();
      ofJob.set(
          CheckpointingOptions.CHECKPOINTS_DIRECTORY,
          place.contains(":/") ? place : "file://" + Path.of(place).toAbsolutePath());
    }
    var env = new StreamExecutionEnvironment(ofJob);
    Pipeline.prepare(job).addToCluster(env);
    StreamGraph streams = env.getStreamGraph();
    streams.setJobName(job.applicationId());
    JobGraph graph = streams.getJobGraph();
    graph.addJar(new org.apache.flink.core.fs.Path(jobJar().toUri()));
    if (submission.savepoint() != null) {
      graph.setSavepointRestoreSettings(SavepointRestoreSettings.forPath(submission.savepoint()));
    }
    return graph;
  }

  private void requireSuccess(JobResult result) {
    if (!result.isSuccess()) {
      String why =
          result.getSerializedThrowable().map(KafkaFailures::describe).orElse("it was cancelled");
      throw new LeafcastException("job " + result.getJobId() + " failed: " + why);
    }
  }

  /**
   * Finds the job jar. The build puts it beside this module's jar, and the distribution puts it in
   * a folder of its own.
   */
  private static Path jobJar() throws URISyntaxException {
    Path own =
        Path.of(RemoteCluster.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    return Stream.of(JOB_JAR, "../flink/" + JOB_JAR)
        .map(place -> own.resolveSibling(place).normalize())
        .filter(Files::isRegularFile)
        .findFirst()
        .orElseThrow(
            () -> new LeafcastException(JOB_JAR + " is not beside " + own + "; run mvn package"));
  }

  private static URI parse(String text) {
    try {
      var url = new URI(text);
      if (url.getHost() != null && url.getUserInfo() == null && text.matches("https?://.*")) {
        return url;
      }
    } catch (URISyntaxException unreadable) {
      // Refused below, without repeating what may hold a password.
    }
    throw new WrongCallException("--flink-url is not a URL like http://jobmanager:8081");
  }
}
