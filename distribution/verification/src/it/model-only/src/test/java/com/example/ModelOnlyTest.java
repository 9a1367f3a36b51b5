package com.example;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.leafcast.model.Model;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;

/** What a project gets that depends on leafcast-model and nothing else. */
class ModelOnlyTest {
  private static final Pattern UNWANTED_FILE =
      Pattern.compile(
          ".*\\.(so|dll|dylib|jnilib)|(org/apache/(kafka|http|hc)|okhttp3|io/netty|ml/dmlc)/.*");

  @Test
  void itScores() {
    Model model = Model.load(Path.of(System.getProperty("model")));

    double probability = model.newScorer().score(Map.of(model.columns().get(0), 1)).probability();

    assertTrue(probability > 0 && probability < 1);
  }

  @Test
  void noJarHoldsKafkaOrNativeCodeOrUsesAnHttpClient() throws IOException {
    String[] classPath = System.getProperty("java.class.path").split(File.pathSeparator);
    List<String> jars = Stream.of(classPath).filter(path -> path.endsWith(".jar")).toList();
    var unwanted = new ArrayList<String>();

    for (String path : jars) {
      try (var jar = new ZipFile(path)) {
        for (ZipEntry entry : Collections.list(jar.entries())) {
          String content = new String(jar.getInputStream(entry).readAllBytes(), ISO_8859_1);
          if (UNWANTED_FILE.matcher(entry.getName()).matches()
              || content.contains("java/net/http/")) {
            unwanted.add(path + ": " + entry.getName());
          }
        }
      }
    }

    assertTrue(jars.stream().anyMatch(jar -> jar.contains("leafcast-model")), jars.toString());
    assertEquals(List.of(), unwanted);
  }
}
