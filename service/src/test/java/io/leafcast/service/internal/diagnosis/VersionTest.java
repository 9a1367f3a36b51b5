package io.leafcast.service.internal.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.NodeApiVersions;
import org.apache.kafka.common.message.ApiVersionsResponseData;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VersionTest {
  @ParameterizedTest
  @CsvSource({
    "8, 2, false, FAILED, older than 2.5",
    "8, 3, false, WARNING, 2.5 to 2.8",
    "9, 3, true, PASSED, 3.0 to 3.6",
    "10, 3, true, PASSED, 3.7 to 3.9",
    "12, 5, true, PASSED, 4.0 or later"
  })
  void theVersionFollowsFromTheRequestsThatABrokerSupports(
      short produce,
      short commit,
      boolean describesTransactions,
      Finding.Status status,
      String range) {
    var requests =
        new ArrayList<>(
            List.of(upTo(ApiKeys.PRODUCE, produce), upTo(ApiKeys.TXN_OFFSET_COMMIT, commit)));
    if (describesTransactions) {
      requests.add(upTo(ApiKeys.DESCRIBE_TRANSACTIONS, (short) 0));
    }

    var version = BrokerProbe.Version.of(new NodeApiVersions(requests, List.of()));
    Finding finding = new Reachability(List.of(), List.of(), 1, version, List.of()).version();

    assertThat(finding.status()).isEqualTo(status);
    assertThat(finding.problem()).contains(range);
  }

  private static ApiVersionsResponseData.ApiVersion upTo(ApiKeys request, short newest) {
    return new ApiVersionsResponseData.ApiVersion().setApiKey(request.id).setMaxVersion(newest);
  }
}
