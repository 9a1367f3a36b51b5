<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.leafcast</groupId>
    <artifactId>leafcast</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>leafcast-pipeline</artifactId>
  <description>Runs enrich, the scorer, its HTTP routes, the monitor and the learner in one process.</description>

  <properties>
    <leafcast.module>io.leafcast.pipeline</leafcast.module>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-kafka-streams</artifactId>
    </dependency>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-monitor</artifactId>
    </dependency>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-learner</artifactId>
    </dependency>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-serve</artifactId>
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
                <exclude>io.leafcast:leafcast-trainer</exclude>
                <exclude>io.leafcast:leafcast-broker</exclude>
                <exclude>ml.dmlc</exclude>
                <exclude>org.apache.flink</exclude>
                <exclude>org.apache.spark</exclude>
                <exclude>info.picocli</exclude>
              </excludes>
            </bannedDependencies>
          </rules>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
