package io.leafcast.scorer.flink.internal;

import io.leafcast.WrongCallException;
import io.leafcast.options.internal.Conversions;
import io.leafcast.options.internal.ScoreOptions;
import io.leafcast.scorer.flink.internal.pipeline.Pipeline;
import io.leafcast.scorer.internal.config.ScoreJob;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine;

/** The entry point of the job jar. It takes the options of {@code leafcast score}. */
public final class JobMain {
  private JobMain() {}

  public static void main(String[] args) throws Exception {
    var options = new ScoreOptions();
    CommandLine commandLine =
        Conversions.add(new CommandLine(options)).setCommandName("leafcast-flink-job.jar");
    try {
      commandLine.parseArgs(args);
    } catch (CommandLine.ParameterException wrong) {
      throw new WrongCallException(wrong.getMessage() + "\n" + commandLine.getUsageMessage());
    }
    ScoreJob job = options.job();
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    Pipeline.prepare(job).addToCluster(env);
    env.execute(job.applicationId());
  }
}
