package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Has mvnw fetch a stand-in for Maven from a mirror in a folder. */
class WrapperIT {
  @ParameterizedTest
  @ValueSource(strings = {"", "unzip"})
  void itFindsMavenInAMirrorWithOrWithoutUnzip(String unzip, @TempDir Path folder)
      throws Exception {
    Child.needs(folder, "curl", "--version");
    String properties =
        Files.readString(Commands.ROOT.resolve(".mvn/wrapper/maven-wrapper.properties"));
    String version = properties.replaceFirst("(?s).*apache-maven-([\\d.]+)-bin.*", "$1");
    Child.of(
            folder,
            "bash",
            "-ec",
            """
            maven=apache-maven-$1 && zip=mirror/org/apache/maven/apache-maven/$1/$maven-bin.zip
            mkdir -p "$maven/bin" "$(dirname "$zip")" .mvn/wrapper tools
            printf '#!/bin/sh\\necho "ran $1"\\n' >"$maven/bin/mvn" && chmod +x "$maven/bin/mvn"
            /usr/bin/python3 -m zipfile -c "$zip" "$maven"
            cp "$2/mvnw" .
            sed "s/Sum=.*/Sum=$(sha256sum "$zip" | cut -d' ' -f1)/" "$2/.mvn/wrapper/maven-wrapper.properties" >.mvn/wrapper/maven-wrapper.properties
            for tool in curl sha256sum uname dirname basename tr mktemp mkdir rm mv ls chmod $3; do ln -s "$(command -v "$tool")" tools; done
            """,
            "bash",
            version,
            Commands.ROOT,
            unzip)
        .succeed();
    Map<String, String> environment =
        Map.of(
            "PATH",
            folder.resolve("tools").toString(),
            "JAVA_HOME",
            System.getProperty("java.home"),
            "MAVEN_USER_HOME",
            folder.resolve("home").toString(),
            "MVNW_REPOURL",
            "file://" + folder.resolve("mirror"));

    assertThat(new Child(folder, environment, List.of("/bin/sh", "./mvnw", "verify")).succeed())
        .isEqualTo("ran verify\n");
  }
}
