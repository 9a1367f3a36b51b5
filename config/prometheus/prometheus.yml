global:
  scrape_interval: 15s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: leafcast
    static_configs:
      - targets: ["monitor:8080"]
    # The scorer and enrich are there only under their profiles, and may have several instances.
    dns_sd_configs:
      - {names: [scorer, enrich], type: A, port: 9464}
