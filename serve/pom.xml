<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.leafcast</groupId>
    <artifactId>leafcast</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>leafcast-serve</artifactId>
  <description>Answers HTTP requests with the scores that the log will hold.</description>

  <properties>
    <leafcast.module>io.leafcast.serve</leafcast.module>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-scorer-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-registry-prometheus</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jetty</groupId>
      <artifactId>jetty-server</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>test</scope>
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
                <exclude>org.apache.kafka:kafka-streams</exclude>
                <exclude>ml.dmlc</exclude>
                <exclude>org.apache.flink</exclude>
                <exclude>org.apache.spark</exclude>
                <exclude>info.picocli</exclude>
              </excludes>
            </bannedDependencies>
          </rules>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifest>
              <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
            </manifest>
          </archive>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
