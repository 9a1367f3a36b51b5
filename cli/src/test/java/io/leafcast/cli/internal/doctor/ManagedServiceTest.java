package io.leafcast.cli.internal.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.service.internal.diagnosis.Finding;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ManagedServiceTest {
  private static final String HUB = "example.servicebus.windows.net:9093";

  @Test
  void eventHubsNeedsSmallerRequestsAndNoLz4() {
    assertThat(ManagedService.ofSettings(new Cluster(Map.of(Cluster.SERVERS, HUB))))
        .singleElement()
        .matches(Finding::isFailure);
    assertThat(
            ManagedService.ofSettings(
                new Cluster(
                    Map.of(
                        Cluster.SERVERS,
                        HUB,
                        "max.request.size",
                        "1000000",
                        "compression.type",
                        "none"))))
        .isEmpty();
    assertThat(ManagedService.ofSettings(new Cluster(Map.of(Cluster.SERVERS, "kafka:9092"))))
        .isEmpty();
  }
}
