package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;

/** Headless Chromium, which can reach nothing but loopback. */
record Browser(Path folder) {
  /** Skips the test where there is no Chromium. */
  static Browser in(Path folder) throws InterruptedException {
    Child.needs(folder, "chromium", "--version");
    return new Browser(folder);
  }

  /** Returns the page as its scripts have left it. */
  String page(String address) throws Exception {
    return browse(address, "--dump-dom");
  }

  /** Saves a picture of the page in the module's target folder. */
  void photograph(String address, String name) throws Exception {
    Path screenshot = Commands.ROOT.resolve("distribution/target/" + name + ".png");
    browse(address, "--screenshot=" + screenshot);
    assertThat(screenshot).isNotEmptyFile();
  }

  private String browse(String address, String action) throws Exception {
    return Child.of(
            folder,
            "chromium",
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--disable-component-update",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--user-data-dir=" + folder.resolve("browser"),
            "--window-size=1400,1200",
            "--virtual-time-budget=1500",
            action,
            address)
        .succeed();
  }
}
