<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>gems</groupId>
  <artifactId>gems-cluster-jars</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <description>Resolves one artifact for the cluster checks. Not part of the build.</description>

  <dependencies>
    <dependency>
      <groupId>${wanted.group}</groupId>
      <artifactId>${wanted.artifact}</artifactId>
      <version>${wanted.version}</version>
    </dependency>
  </dependencies>
</project>
