<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.leafcast</groupId>
    <artifactId>leafcast</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>leafcast-history-files</artifactId>
  <description>History features for the rows of a file, which are sorted by key and time first.</description>

  <properties>
    <leafcast.module>io.leafcast.history.files</leafcast.module>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-history</artifactId>
    </dependency>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-data</artifactId>
    </dependency>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-history</artifactId>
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
                <exclude>org.apache.kafka</exclude>
                <exclude>org.apache.flink</exclude>
                <exclude>org.apache.spark</exclude>
                <exclude>ml.dmlc</exclude>
                <exclude>info.picocli</exclude>
              </excludes>
            </bannedDependencies>
          </rules>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
