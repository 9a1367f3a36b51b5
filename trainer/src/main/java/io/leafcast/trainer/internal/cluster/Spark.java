package io.leafcast.trainer.internal.cluster;

import io.leafcast.WrongCallException;
import io.leafcast.model.Model;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.report.Predictions;
import io.leafcast.trainer.internal.settings.Settings;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.ServiceLoader;

/** Training and scoring on Spark, and files on Hadoop's file systems. */
public interface Spark {
  /** Trains with the engine that the settings name. */
  Model train(List<String> data, Settings settings, TrainingListener listener);

  /** Scores into the table that the settings name; with none, as JSON Lines to {@code out}. */
  void predict(
      Predictions predictions,
      List<String> data,
      Settings settings,
      PrintWriter out,
      TrainingListener listener);

  byte[] read(String uri, Settings settings);

  /** Copies a file or folder to a path of this machine that is not there yet. */
  void fetch(String uri, Path copy, Settings settings);

  /** Writes the file whole, or leaves what was there. */
  void write(String uri, byte[] content, Settings settings);

  /** Fails as {@link #write} would. */
  void checkWritable(String uri, Settings settings);

  static Spark find() {
    return ServiceLoader.load(Spark.class, Spark.class.getClassLoader())
        .findFirst()
        .orElseThrow(
            () ->
                new WrongCallException(
                    "Spark is not on the class path; give --engine or the URI on the command line"
                        + " of the leafcast launcher, or run leafcast-spark-job.jar with"
                        + " spark-submit"));
  }

  /** Whether it begins like {@code hdfs://}. */
  static boolean isUri(String place) {
    return place.matches("(?s)[a-zA-Z][a-zA-Z0-9+.-]+://.*");
  }

  /** The paths of this machine that the words name. */
  static List<Path> paths(List<String> data, String otherwise) {
    for (String place : data) {
      if (isUri(place) || (place.matches("(?s)(table|jdbc):.*") && !Files.exists(Path.of(place)))) {
        throw new WrongCallException(
            "only Spark reads data at "
                + place.substring(0, place.indexOf(':') + 1)
                + "; "
                + otherwise);
      }
    }
    return data.stream().map(Path::of).toList();
  }
}
