global:
  scrape_interval: 15s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: leafcast
    static_configs:
      - targets: ["monitor:8080"]
    # Enrich is there only under its profile, and may have several instances.
    dns_sd_configs:
      - {names: [enrich], type: A, port: 9464}
    relabel_configs:
      - {source_labels: [__meta_dns_name], target_label: service}
