global:
  scrape_interval: 15s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: leafcast
    static_configs:
      - targets: ["monitor:8080"]
    # The scorer is there only under the profile kafka-streams, and may have several instances.
    dns_sd_configs:
      - {names: [scorer], type: A, port: 9464}
