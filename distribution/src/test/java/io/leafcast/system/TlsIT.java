package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.broker.internal.EmbeddedBroker;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A broker that speaks only TLS, and demands a certificate of each client. */
@Tag("slow")
@Timeout(400)
class TlsIT {
  private static final String PASSWORD = "st0re-s3cret";

  @TempDir Path folder;

  @Test
  void aWholePipelineRunsWithACertificateAndTheDoctorRefusesOneWithout() throws Exception {
    KeyStore trusted = KeyStore.getInstance("PKCS12");
    trusted.load(null, null);
    for (String name : List.of("broker", "client")) {
      Child.of(
              folder,
              Path.of(System.getProperty("java.home"), "bin", "keytool"),
              "-genkeypair",
              "-keyalg",
              "EC",
              "-alias",
              name,
              "-dname",
              "CN=" + name,
              "-ext",
              "san=ip:127.0.0.1",
              "-keystore",
              name + ".p12",
              "-storepass",
              PASSWORD)
          .succeed();
      trusted.setCertificateEntry(
          name,
          KeyStore.getInstance(folder.resolve(name + ".p12").toFile(), PASSWORD.toCharArray())
              .getCertificate(name));
    }
    try (OutputStream out = Files.newOutputStream(folder.resolve("trusted.p12"))) {
      trusted.store(out, PASSWORD.toCharArray());
    }
    Map<String, String> server = stores("broker");
    server.putAll(
        Map.of(
            "listener.security.protocol.map",
            "CLIENTS:SSL,CONTROLLER:PLAINTEXT",
            "ssl.client.auth",
            "required"));
    try (var broker = EmbeddedBroker.start(folder.resolve("broker"), 0, server)) {
      Map<String, String> client = stores("client");
      client.putAll(
          Map.of("bootstrap.servers", broker.bootstrapServers(), "security.protocol", "SSL"));
      try (var site = new Site(client, folder)) {
        Commands.run("doctor", site.flags());
        Commands.run("settings", "set", "--label-wait", "1s", site.flags());
        var history = new HistorySite(site);
        try (Child pipeline =
            site.startPipeline(
                "kafka-streams", "state", history.modelFile(HistorySite.TWO_KEYS), "--verbose")) {
          pipeline.awaitText("Enriching");
          history.send(20, event -> 0);
          site.awaitCount(site.topics.examples(), 15);
          pipeline.terminate().succeed();
          assertThat(pipeline.err()).doesNotContain(PASSWORD);
        }
      }
      client.keySet().removeIf(name -> name.startsWith("ssl.keystore"));
      Commands.Result refused =
          Commands.attempt(
              "doctor",
              "--kafka-config",
              Files.write(
                  folder.resolve("bare.properties"),
                  client.entrySet().stream().map(Object::toString).toList()));
      assertThat(refused.code() + refused.out())
          .startsWith("1")
          .contains("ssl")
          .doesNotContain(PASSWORD);
    }
  }

  private Map<String, String> stores(String name) {
    return new HashMap<>(
        Map.of(
            "ssl.keystore.location",
            folder.resolve(name + ".p12").toString(),
            "ssl.keystore.password",
            PASSWORD,
            "ssl.truststore.location",
            folder.resolve("trusted.p12").toString(),
            "ssl.truststore.password",
            PASSWORD));
  }
}
