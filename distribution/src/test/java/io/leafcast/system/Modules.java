package io.leafcast.system;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The Maven modules of this checkout. */
final class Modules {
  private static final Pattern MODULE = Pattern.compile("<module>(.+)</module>");
  private static final Pattern JAR =
      Pattern.compile("(leafcast(-[a-z]+)+)-[\\d.]+(-SNAPSHOT)?\\.jar");

  private Modules() {}

  /** Each module's folder, relative to the root. */
  static List<String> folders() throws IOException {
    return MODULE
        .matcher(Files.readString(Commands.ROOT.resolve("pom.xml")))
        .results()
        .map(module -> module.group(1))
        .toList();
  }

  /** The jars that the build has made so far, by artifact id. */
  static Map<String, Path> jars() throws IOException {
    var jars = new LinkedHashMap<String, Path>();
    for (String folder : folders()) {
      Path target = Commands.ROOT.resolve(folder).resolve("target");
      if (Files.isDirectory(target)) {
        try (Stream<Path> files = Files.list(target)) {
          files
              .filter(file -> JAR.matcher(file.getFileName().toString()).matches())
              .forEach(jar -> jars.put(artifactId(jar), jar));
        }
      }
    }
    return jars;
  }

  static String artifactId(Path jar) {
    return JAR.matcher(jar.getFileName().toString()).replaceFirst("$1");
  }
}
