package io.leafcast.system;

import io.leafcast.broker.internal.EmbeddedBroker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives a test class a broker, and each of its tests a site on it. */
abstract class OnABroker {
  static EmbeddedBroker broker;
  Site site;

  @BeforeAll
  static void startBroker(@TempDir Path folder) {
    broker = EmbeddedBroker.start(folder, 0);
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @BeforeEach
  void openSite(@TempDir Path folder) throws IOException {
    var settings = new HashMap<>(kafkaSettings());
    settings.put("bootstrap.servers", broker.bootstrapServers());
    site = new Site(settings, folder);
  }

  @AfterEach
  void closeSite() {
    site.close();
  }

  Map<String, String> kafkaSettings() {
    return Map.of();
  }
}
