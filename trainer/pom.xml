<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.leafcast</groupId>
    <artifactId>leafcast</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>leafcast-trainer</artifactId>
  <description>Fits boosted trees and their linear layer.</description>

  <properties>
    <leafcast.module>io.leafcast.trainer</leafcast.module>
    <!-- These tests spend their time in numeric loops, so they get the launcher's optimizing compiler. -->
    <leafcast.jit>-XX:FreqInlineSize=80 -XX:MaxInlineLevel=5 -XX:InlineSmallCode=600</leafcast.jit>
    <!-- .ci/run leaves this module's slow tests out of its main run, and runs them beside it. -->
    <leafcast.skipTrainerITs>false</leafcast.skipTrainerITs>
    <skipITs>${leafcast.skipTrainerITs}</skipITs>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-importer</artifactId>
    </dependency>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-report</artifactId>
    </dependency>
    <dependency>
      <groupId>ml.dmlc</groupId>
      <artifactId>xgboost4j_2.12</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.jsqlparser</groupId>
      <artifactId>jsqlparser</artifactId>
    </dependency>
    <dependency>
      <groupId>org.duckdb</groupId>
      <artifactId>duckdb_jdbc</artifactId>
      <scope>test</scope>
    </dependency>
    <!-- Spark and Flink bring the same release. -->
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-math3</artifactId>
      <version>3.6.1</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>de.bwaldvogel</groupId>
      <artifactId>liblinear</artifactId>
      <version>2.44</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-data</artifactId>
      <type>test-jar</type>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
        <configuration>
          <rules>
            <bannedDependencies>
              <excludes>
                <exclude>io.leafcast</exclude>
                <exclude>org.apache.kafka</exclude>
                <exclude>org.apache.flink</exclude>
                <exclude>org.apache.spark</exclude>
                <exclude>info.picocli</exclude>
              </excludes>
              <includes>
                <include>io.leafcast:leafcast-schemas</include>
                <include>io.leafcast:leafcast-model</include>
                <include>io.leafcast:leafcast-history</include>
                <include>io.leafcast:leafcast-history-files</include>
                <include>io.leafcast:leafcast-data</include>
                <include>io.leafcast:leafcast-importer</include>
                <include>io.leafcast:leafcast-report</include>
                <include>*:*:*:*:test</include>
              </includes>
            </bannedDependencies>
          </rules>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
