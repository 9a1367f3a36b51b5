package io.leafcast.scorer.flink.internal;

import io.leafcast.WrongCallException;
import io.leafcast.enrich.flink.internal.EnrichPipeline;
import io.leafcast.enrich.internal.run.EnrichJob;
import io.leafcast.model.Model;
import io.leafcast.options.internal.Conversions;
import io.leafcast.options.internal.EnrichOptions;
import io.leafcast.options.internal.ScoreOptions;
import io.leafcast.scorer.flink.internal.pipeline.ScoringGraph;
import io.leafcast.scorer.internal.config.ScoreJob;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine;

/**
 * The entry point of the job jar. It takes the options of {@code leafcast score}, or the word
 * enrich and those of {@code leafcast enrich}.
 */
public final class JobMain {
  private JobMain() {}

  public static void main(String[] args) throws Exception {
    if (args.length > 0 && args[0].equals("enrich")) {
      EnrichJob job =
          parse(new EnrichOptions(), Arrays.copyOfRange(args, 1, args.length))
              .job(file -> Model.load(Path.of(file)));
      StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
      EnrichPipeline.addToCluster(env, job);
      env.execute(job.applicationId());
      return;
    }
    ScoreJob job = parse(new ScoreOptions(), args).job();
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    ScoringGraph.prepare(job).addToCluster(env);
    env.execute(job.applicationId());
  }

  private static <T> T parse(T options, String[] args) {
    CommandLine commandLine =
        Conversions.add(new CommandLine(options)).setCommandName("leafcast-flink-job.jar");
    try {
      commandLine.parseArgs(args);
    } catch (CommandLine.ParameterException wrong) {
      throw new WrongCallException(wrong.getMessage() + "\n" + commandLine.getUsageMessage());
    }
    return options;
  }
}
