package io.leafcast.data.internal.file;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.ServiceLoader;

/** Files on Hadoop's file systems, which {@code leafcast-spark} provides as a service. */
public interface RemoteFiles {
  /** One such file or folder. */
  interface File {
    byte[] read();

    /** Copies it to a local path that does not exist yet. */
    void copyTo(Path copy);

    /** Writes the file completely, or else leaves the existing one as it was. */
    void write(byte[] content);

    /** Fails as {@link #write} would. */
    void checkWritable();
  }

  File open(String uri, Settings settings);

  /** Opens a URI with the implementation on the class path. */
  static File at(String uri, Settings settings) {
    return onSpark(RemoteFiles.class).open(uri, settings);
  }

  /** Finds a service of {@code leafcast-spark}, or says how to put that on the class path. */
  static <T> T onSpark(Class<T> service) {
    return ServiceLoader.load(service, service.getClassLoader())
        .findFirst()
        .orElseThrow(
            () ->
                new WrongCallException(
                    "Spark is not on the class path; name Spark's engine or the URI on the"
                        + " launcher's command line, run leafcast-spark-job.jar with spark-submit,"
                        + " or add leafcast-spark and Spark to your program"));
  }

  /** Whether it begins like {@code hdfs://}. */
  static boolean isUri(String place) {
    return place.matches("(?s)[a-zA-Z][a-zA-Z0-9+.-]+://.*");
  }

  /**
   * Converts data locations to local paths. It fails on one that only Spark reads, with {@code
   * otherwise} as the advice.
   */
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
