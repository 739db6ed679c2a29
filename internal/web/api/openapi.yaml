openapi: 3.0.3
info:
  title: colord
  version: '1'
  description: Colour quality control at the line. x-role is the least role that an operation needs.
security: [{token: []}, {password: []}, {}]
paths:
  /healthz:
    get:
      summary: Say whether every instrument and the database work
      x-role: anyone
      security: []
      responses:
        '200': {description: All is well, content: {application/json: {schema: {$ref: '#/components/schemas/Health'}}}}
        '503': {description: Something is in fault, content: {application/json: {schema: {$ref: '#/components/schemas/Health'}}}}
  /metrics:
    get:
      summary: Give metrics for Prometheus
      x-role: viewer
      responses:
        '200': {description: The metrics, content: {'text/plain': {}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/openapi.yaml:
    get:
      summary: Give this description
      x-role: viewer
      responses:
        '200': {description: This file, content: {'application/yaml': {}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/events:
    get:
      summary: Stream events as they happen
      description: Each event is named by its kind, and has an Event as its data. A Heartbeat, named heartbeat, comes at once and then every second. A slow client misses events.
      x-role: viewer
      responses:
        '200': {description: Server-sent events, content: {'text/event-stream': {}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments:
    get:
      summary: List every instrument's status
      x-role: viewer
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Status'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}:
    get:
      summary: Give an instrument's status
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/name'
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Status'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}/job:
    put:
      summary: Start a job, or end it with an empty standard and no batch
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/JobRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Job'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}/scan:
    post:
      summary: Start the job that a barcode names
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/ScanRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Job'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}/measure:
    post:
      summary: Take a reading, and answer once its result is stored
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/Label'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Result'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}/acknowledge:
    post:
      summary: Acknowledge an alarm
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Status'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}/clock-reset:
    post:
      summary: Forget the times that the instrument has stated, after its clock has jumped back
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Status'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/refresh:
    post:
      summary: Answer once every output follows what another program has written to the database
      x-role: operator
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Status'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}/calibration/begin:
    post:
      summary: Stop measuring, and list the steps of a calibration
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Calibrating'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}/calibration/step:
    post:
      summary: Take one step of a calibration
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/StepRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Calibrating'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}/calibration/cancel:
    post:
      summary: Give a calibration up
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Calibrating'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}/calibration/confirm:
    post:
      summary: Record a calibration that was made at the instrument
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Calibrating'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results:
    get:
      summary: List the newest results or, with after, the next ones; oldest first
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/instrument'
        - $ref: '#/components/parameters/standard'
        - $ref: '#/components/parameters/batch'
        - $ref: '#/components/parameters/sample'
        - $ref: '#/components/parameters/match'
        - $ref: '#/components/parameters/result'
        - $ref: '#/components/parameters/verdict'
        - $ref: '#/components/parameters/since'
        - $ref: '#/components/parameters/until'
        - $ref: '#/components/parameters/measuredSince'
        - $ref: '#/components/parameters/measuredUntil'
        - $ref: '#/components/parameters/current'
        - $ref: '#/components/parameters/after'
        - $ref: '#/components/parameters/before'
        - $ref: '#/components/parameters/limit'
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Result'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/{id}:
    get:
      summary: Give a result
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/id'
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Result'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/{id}/spectra:
    get:
      summary: Give the curves of a result's reading
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/id'
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Curve'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/{id}/nearest:
    get:
      summary: List up to five nearest standards, as a hint
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/id'
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Match'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/{id}/assign:
    post:
      summary: Judge the reading again as a new result; a standard or batch that is left out stays
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/id'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/JobRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Result'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/standards:
    get:
      summary: List the standards in use
      x-role: viewer
      parameters:
        - {name: search, in: query, schema: {type: string}, description: "A part of the name, description or group, in any case"}
        - {name: group, in: query, schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer}, description: "All if left out"}
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Standard'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/standards/{name}:
    get:
      summary: Give a standard's latest version
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/name'
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Standard'}}}}
        default: {$ref: '#/components/responses/Problem'}
    put:
      summary: Store a standard's first or next version
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/StandardRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Standard'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/standards/{name}/retire:
    post:
      summary: Take a standard out of use
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Standard'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/export/results:
    get:
      summary: Export results with their spectra
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/instrument'
        - $ref: '#/components/parameters/standard'
        - $ref: '#/components/parameters/batch'
        - $ref: '#/components/parameters/sample'
        - $ref: '#/components/parameters/match'
        - $ref: '#/components/parameters/result'
        - $ref: '#/components/parameters/verdict'
        - $ref: '#/components/parameters/since'
        - $ref: '#/components/parameters/until'
        - $ref: '#/components/parameters/measuredSince'
        - $ref: '#/components/parameters/measuredUntil'
        - $ref: '#/components/parameters/current'
        - $ref: '#/components/parameters/after'
        - $ref: '#/components/parameters/before'
        - $ref: '#/components/parameters/format'
      responses:
        '200': {description: The file, content: {'*/*': {}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/export/standards:
    get:
      summary: Export the standards in use
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/format'
      responses:
        '200': {description: The file, content: {'*/*': {}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/rejected:
    get:
      summary: List the files and rows that cannot be read
      x-role: viewer
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Rejected'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/alerts:
    get:
      summary: List the oldest undelivered alerts
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/limit'
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Alert'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/{id}/record:
    get:
      summary: Give a result with its instrument, calibration, indices and every disposition
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/id'
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Record'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/{id}/report:
    get:
      summary: Give a result's test report
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/id'
        - $ref: '#/components/parameters/reportFormat'
        - $ref: '#/components/parameters/laboratory'
        - $ref: '#/components/parameters/customer'
        - $ref: '#/components/parameters/product'
        - $ref: '#/components/parameters/order'
        - $ref: '#/components/parameters/deviation'
        - $ref: '#/components/parameters/anomaly'
        - $ref: '#/components/parameters/remark'
        - $ref: '#/components/parameters/annex'
      responses:
        '200': {description: The report, content: {application/pdf: {}, text/html: {}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/{id}/hold:
    post:
      summary: Hold the material, whatever its verdict; needs why
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/id'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Outcome'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/{id}/waive-tile:
    post:
      summary: Judge a reading that the tile check held back, as a new result; needs why, and a check that has passed since
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/id'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Result'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/{id}/release:
    post:
      summary: Release what passed or warned; needs why
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/id'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Outcome'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/{id}/concede:
    post:
      summary: Accept what failed or was not judged; needs why
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/id'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Outcome'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/average:
    post:
      summary: Judge the readings behind stored results as one sample, as a new result
      x-role: operator
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/AverageRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Result'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/nearest:
    post:
      summary: Give the colour, indices and nearest standards of up to 50 samples in an export file, and store nothing
      x-role: operator
      parameters:
        - {name: file, in: query, schema: {type: string}, description: "The file's name"}
        - {name: scale, in: query, schema: {type: string, enum: [percent, factor]}, description: "If the file does not say"}
      requestBody: {content: {application/octet-stream: {}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Unknown'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/batches/{name}:
    get:
      summary: Give a batch's attempts as they were measured, up to the newest 10,000
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/name'
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Batch'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/batches/{name}/hold:
    post:
      summary: Hold a batch; needs why
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/BatchDecision'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Outcome'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/batches/{name}/release:
    post:
      summary: Release a batch whose last attempts passed, and lift its holds; needs why
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/BatchDecision'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Outcome'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/batches/{name}/concede:
    post:
      summary: Let a batch go although it did not pass, and lift its holds; needs why
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/BatchDecision'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Outcome'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/batches/{name}/report:
    get:
      summary: Give a batch's test report
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/name'
        - $ref: '#/components/parameters/reportFormat'
        - $ref: '#/components/parameters/laboratory'
        - $ref: '#/components/parameters/customer'
        - $ref: '#/components/parameters/product'
        - $ref: '#/components/parameters/order'
        - $ref: '#/components/parameters/deviation'
        - $ref: '#/components/parameters/anomaly'
        - $ref: '#/components/parameters/remark'
        - $ref: '#/components/parameters/annex'
      responses:
        '200': {description: The report, content: {application/pdf: {}, text/html: {}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/standards/{name}/preview:
    post:
      summary: Judge past results by a tolerance, and store nothing
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
        - $ref: '#/components/parameters/instrument'
        - $ref: '#/components/parameters/batch'
        - $ref: '#/components/parameters/sample'
        - $ref: '#/components/parameters/match'
        - $ref: '#/components/parameters/result'
        - $ref: '#/components/parameters/verdict'
        - $ref: '#/components/parameters/since'
        - $ref: '#/components/parameters/until'
        - $ref: '#/components/parameters/measuredSince'
        - $ref: '#/components/parameters/measuredUntil'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/TrialRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Trial'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/standards/{name}/propose:
    post:
      summary: Derive a tolerance from accepted results, which the filters narrow, preview it, and store nothing
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
        - $ref: '#/components/parameters/instrument'
        - $ref: '#/components/parameters/batch'
        - $ref: '#/components/parameters/sample'
        - $ref: '#/components/parameters/match'
        - $ref: '#/components/parameters/result'
        - $ref: '#/components/parameters/verdict'
        - $ref: '#/components/parameters/since'
        - $ref: '#/components/parameters/until'
        - $ref: '#/components/parameters/measuredSince'
        - $ref: '#/components/parameters/measuredUntil'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/TrialRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Trial'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}/drift:
    get:
      summary: Give the control chart of a standard, or of the tile
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/name'
        - {name: standard, in: query, schema: {type: string}, description: "The job's if left out"}
        - {name: last, in: query, schema: {type: integer}, description: "100 results if left out, and at most 10,000"}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Trend'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}/tile-check:
    post:
      summary: Measure the instrument's tile
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Result'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/audit:
    get:
      summary: List the newest changes, oldest first
      x-role: viewer
      parameters:
        - {name: kind, in: query, schema: {type: string}, description: "Such as standard, job, calibration or disposition"}
        - {name: who, in: query, schema: {type: string}, description: "Only this person's"}
        - {name: text, in: query, schema: {type: string}, description: "A part of the summary or the reason"}
        - $ref: '#/components/parameters/since'
        - $ref: '#/components/parameters/until'
        - {name: before, in: query, schema: {type: integer}, description: "Only entries whose seq is below this"}
        - $ref: '#/components/parameters/limit'
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Change'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/audit/check:
    get:
      summary: Give the running check of the audit chain, or the last one
      x-role: viewer
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/ChainCheck'}}}}
        default: {$ref: '#/components/responses/Problem'}
    post:
      summary: Begin a check of the audit chain, and wait a second for its end; 409 while one runs
      x-role: viewer
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/CheckRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/ChainCheck'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/uploads:
    post:
      summary: Judge and store the samples of an export file, up to 1,000; the line does not show them
      x-role: operator
      parameters:
        - {name: file, in: query, schema: {type: string}, description: "The file's name"}
        - {name: standard, in: query, schema: {type: string}, description: "For samples that name none"}
        - {name: batch, in: query, schema: {type: string}, description: "For samples that name none"}
        - {name: scale, in: query, schema: {type: string}, description: "percent or factor, if the file does not say"}
        - {name: who, in: query, schema: {type: string}, description: "For the audit trail"}
        - {name: why, in: query, schema: {type: string}, description: "For the audit trail"}
      requestBody: {content: {application/octet-stream: {}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Result'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/instruments/{name}/measure-standard:
    post:
      summary: Take a reading that is stored but not judged, to make a standard from its result
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {type: object, properties: {name: {type: string}}}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Result'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/settings:
    get:
      summary: Give all settings, without their secrets
      x-role: admin
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Settings'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/settings/instruments/{name}:
    put:
      summary: Add an instrument, or replace its settings
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/Keys'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/SettingsTable'}}}}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      summary: Remove an instrument; its results stay
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Settings'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/settings/instruments/{name}/test:
    post:
      summary: Connect with the body's keys, or else as it is saved, and give its identity; 409 has the remedy
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/Keys'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: object, properties: {model: {type: string}, serial: {type: string}, firmware: {type: string}}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/settings/alerts/{name}:
    put:
      summary: Add an alert, or replace its settings
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/Keys'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/SettingsTable'}}}}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      summary: Remove an alert
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Settings'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/settings/alerts/{name}/test:
    post:
      summary: Send a test message; 409 says why it failed
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: object, properties: {done: {type: string}}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/settings/users/{name}:
    put:
      summary: Add or change a user; the first must be an admin, and made at the station
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {type: object, properties: {role: {type: string, enum: [viewer, operator, admin]}, password: {type: string}, token: {type: boolean}, who: {type: string}, why: {type: string}}}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: object, properties: {token: {type: string, description: Shown only this once}}}}}}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      summary: Remove a user
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/By'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Settings'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/settings/http:
    put:
      summary: Replace the settings of the pages and the API
      x-role: admin
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/Keys'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/SettingsTable'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/settings/modbus:
    put:
      summary: Replace the settings of the Modbus server
      x-role: admin
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/Keys'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/SettingsTable'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/settings/backup:
    put:
      summary: Replace the schedule of backups
      x-role: admin
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/Keys'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/SettingsTable'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/settings/ports:
    get:
      summary: List the serial ports, and open none
      x-role: admin
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {type: string}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/settings/folders:
    get:
      summary: List the folders in a folder
      x-role: admin
      parameters:
        - {name: path, in: query, schema: {type: string}, description: "It starts beside the database"}
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: object, properties: {path: {type: string}, above: {type: array, items: {type: string}}, folders: {type: array, items: {type: string}}, more: {type: boolean}}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/backups:
    get:
      summary: List the backups, newest first
      x-role: admin
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: object, properties: {folder: {type: string}, scheduled: {type: boolean}, problem: {type: string}, files: {type: array, items: {type: object, properties: {name: {type: string}, time: {type: string}, size: {type: integer}}}}}}}}}
        default: {$ref: '#/components/responses/Problem'}
    post:
      summary: Make a backup now
      x-role: admin
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: object, properties: {file: {type: string}, format: {type: integer}, results: {type: integer}, audit: {type: object}}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/backups/{name}:
    get:
      summary: Download a backup, without users and secrets
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      responses:
        '200': {description: Done, content: {'application/vnd.sqlite3': {}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/{id}/advice:
    get:
      summary: Say what to do about a result. It is never a verdict
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/id'
        - {name: size, in: query, schema: {type: number}, description: "The base in the tank, in place of that on record"}
        - {name: room, in: query, schema: {type: number}, description: "The most base that may be added"}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Guidance'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/results/{id}/addition:
    post:
      summary: Record what was added after a result, or correct that record
      x-role: operator
      parameters:
        - $ref: '#/components/parameters/id'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/AdditionRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Addition'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/colorant-sets:
    get:
      summary: List the colorant sets
      x-role: viewer
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/ColorantSet'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/colorant-sets/{name}:
    get:
      summary: Give a colorant set with its records
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/name'
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/ColorantSet'}}}}
        default: {$ref: '#/components/responses/Problem'}
    put:
      summary: Store the first or next version of a colorant set
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/ColorantSetRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/ColorantSet'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/colorant-sets/{name}/learn:
    get:
      summary: Show what a set would learn from the recorded additions
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/ColorantSet'}}}}
        default: {$ref: '#/components/responses/Problem'}
    post:
      summary: Accept that as the next version
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/LearnRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/ColorantSet'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/batches/{name}/certificate:
    post:
      summary: Issue the customer's certificate for a batch
      x-role: admin
      parameters:
        - $ref: '#/components/parameters/name'
      requestBody: {content: {application/json: {schema: {$ref: '#/components/schemas/CertificateRequest'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Certificate'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/certificates:
    get:
      summary: List the certificates, newest first
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/batch'
        - $ref: '#/components/parameters/limit'
      responses:
        '200': {description: Done, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Certificate'}}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/certificates/{id}:
    get:
      summary: Give a certificate as it was issued, by its number
      x-role: viewer
      parameters:
        - $ref: '#/components/parameters/id'
      responses:
        '200': {description: Done, content: {'application/pdf': {}}}
        default: {$ref: '#/components/responses/Problem'}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
    password: {type: http, scheme: basic}
  responses:
    Problem:
      description: The request was turned down, or failed
      content: {application/json: {schema: {type: object, required: [error, code], properties: {error: {type: string}, code: {type: string}, field: {type: string}, args: {type: object, additionalProperties: {type: string}}}}}}
  parameters:
    name: {name: name, in: path, required: true, schema: {type: string}}
    id: {name: id, in: path, required: true, schema: {type: integer}}
    instrument: {name: instrument, in: query, schema: {type: string}}
    standard: {name: standard, in: query, schema: {type: string}}
    batch: {name: batch, in: query, schema: {type: string}}
    sample: {name: name, in: query, schema: {type: string}, description: "A part of the sample's name"}
    match: {name: match, in: query, schema: {type: string, enum: [part, beginning]}, description: "Compare standard, batch and name by a part or by their beginning, in any case"}
    result: {name: result, in: query, schema: {type: array, items: {type: integer}}, description: "Only these ids; may be repeated"}
    verdict: {name: verdict, in: query, schema: {type: string}, description: "One or more, with commas between"}
    since: {name: since, in: query, schema: {type: string}, description: "A date, a time, or a span such as 8h"}
    until: {name: until, in: query, schema: {type: string}, description: "As since; a date includes its day"}
    measuredSince: {name: measured_since, in: query, schema: {type: string}, description: "As since, but by measured"}
    measuredUntil: {name: measured_until, in: query, schema: {type: string}, description: "As until, but by measured"}
    current: {name: current, in: query, schema: {type: boolean}, description: "Leave out results that were judged again"}
    after: {name: after, in: query, schema: {type: integer}, description: "Only ids above this"}
    before: {name: before, in: query, schema: {type: integer}, description: "Only ids below this"}
    limit: {name: limit, in: query, schema: {type: integer}, description: "100 if left out, and at most 1000"}
    format: {name: format, in: query, schema: {type: string, enum: [csv, xlsx, cxf, qtx, cgats]}, description: "csv if left out"}
    reportFormat: {name: format, in: query, schema: {type: string, enum: [pdf, html]}, description: "pdf if left out"}
    laboratory: {name: laboratory, in: query, schema: {type: string}, description: "Who issues the report"}
    customer: {name: customer, in: query, schema: {type: string}, description: "Whom it is for"}
    product: {name: product, in: query, schema: {type: string}, description: "The standard's name if left out"}
    order: {name: order, in: query, schema: {type: string}, description: "The customer's reference"}
    deviation: {name: deviation, in: query, schema: {type: array, items: {type: string}}, description: "May be repeated"}
    anomaly: {name: anomaly, in: query, schema: {type: array, items: {type: string}}, description: "May be repeated"}
    annex: {name: annex, in: query, schema: {type: string, enum: [metamerism]}}
    remark: {name: remark, in: query, schema: {type: array, items: {type: string}}, description: "May be repeated"}
  schemas:
    Verdict: {type: string, enum: [pass, warn, fail, not-judged]}
    State: {type: string, enum: [none, pass, warn, fail, not-judged, fault]}
    By:
      type: object
      description: For the audit trail. A signed-in name counts before who.
      properties:
        who: {type: string}
        why: {type: string}
    JobRequest:
      type: object
      properties:
        standard: {type: string}
        batch: {type: string}
        who: {type: string}
        why: {type: string}
    ScanRequest:
      type: object
      required: [code]
      properties:
        code: {type: string, description: "STANDARD, STANDARD|BATCH, |BATCH, or what http.barcode matches"}
        who: {type: string}
        why: {type: string}
    StepRequest:
      type: object
      properties:
        step: {type: integer, description: "from 0"}
        who: {type: string}
        why: {type: string}
    Label:
      type: object
      description: What is said of this one sample. It counts before the job's.
      properties:
        name: {type: string}
        batch: {type: string}
        standard: {type: string}
        remark: {type: string, description: "It is kept as a note"}
    StandardRequest:
      type: object
      description: What is left out stays as it was. A tolerance is replaced whole.
      properties:
        tinting: {$ref: '#/components/schemas/Tinting'}
        results: {type: array, items: {type: integer}, description: "whose mean becomes the spectrum; a new standard needs them, or lab"}
        lab: {type: array, items: {type: number}, description: "L*, a* and b* under the tolerance's light, in place of a spectrum"}
        group: {type: string}
        tolerance: {$ref: '#/components/schemas/Tolerance'}
        number: {type: integer}
        description: {type: string}
        who: {type: string}
        why: {type: string}
    Health:
      type: object
      required: [healthy]
      properties:
        healthy: {type: boolean}
        faults: {type: array, items: {type: string}, description: "only for a caller with a role"}
    Heartbeat:
      type: object
      required: [time, states]
      properties:
        time: {type: string, format: date-time}
        states: {type: object, additionalProperties: {$ref: '#/components/schemas/State'}}
    Event:
      type: object
      required: [event, time, instrument]
      properties:
        event: {type: string, description: "result, rejected, job, fault, fault-cleared, silence, calibration-expired, calibrated, acknowledged, drift, tile-check, tile-passed, hold, hold-lifted, backlog, stuck, backup-failed or status"}
        time: {type: string, format: date-time}
        instrument: {type: string}
        message: {type: string}
        result: {$ref: '#/components/schemas/Result'}
        reasons: {type: array, items: {$ref: '#/components/schemas/Reason'}}
        hold: {$ref: '#/components/schemas/Hold'}
        backlog: {type: boolean, description: "it is not news: history, or of a long absence"}
    Step:
      type: object
      required: [name, prompt]
      properties:
        name: {type: string}
        prompt: {type: string}
    Calibrating:
      type: object
      required: [done]
      properties:
        steps: {type: array, items: {$ref: '#/components/schemas/Step'}}
        done: {type: boolean}
    Calibration:
      type: object
      required: [id, kind, time]
      properties:
        id: {type: integer}
        kind: {type: string}
        time: {type: string, format: date-time}
        serial: {type: string}
        who: {type: string}
        why: {type: string}
    Progress:
      type: object
      description: How many of an average's readings are taken.
      required: [taken, of]
      properties:
        taken: {type: integer}
        of: {type: integer}
    Job:
      type: object
      required: [id, instrument, standard, batch, time]
      properties:
        id: {type: integer}
        instrument: {type: string}
        standard: {type: string}
        batch: {type: string}
        time: {type: string, format: date-time}
        who: {type: string}
        why: {type: string}
    Identity:
      type: object
      properties:
        model: {type: string}
        serial: {type: string}
        firmware: {type: string}
    InstrumentHealth:
      type: object
      required: [connected, identity, can_measure, calibrating, uncalibrated]
      properties:
        connected: {type: boolean}
        fault: {type: string}
        identity: {$ref: '#/components/schemas/Identity'}
        last_success: {type: string, format: date-time}
        can_measure: {type: boolean}
        calibration_steps: {type: array, items: {$ref: '#/components/schemas/Step'}}
        calibrating: {type: boolean}
        uncalibrated: {type: boolean}
        calibration: {$ref: '#/components/schemas/Calibration'}
        calibration_expires: {type: string, format: date-time}
    Tile:
      type: object
      required: [standard, state, blocking]
      properties:
        standard: {type: string}
        state: {type: string}
        problem: {type: string}
        blocking: {type: boolean}
        result_id: {type: integer}
        checked: {type: string, format: date-time}
        due: {type: string, format: date-time}
    Status:
      type: object
      required: [instrument, unit, driver, state, reason, acknowledged, silent, standard, job, result, last, results, health]
      properties:
        instrument: {type: string}
        unit: {type: integer}
        driver: {type: string}
        state: {$ref: '#/components/schemas/State'}
        reason: {type: string}
        reasons: {type: array, items: {$ref: '#/components/schemas/Reason'}}
        acknowledged: {type: boolean}
        silent: {type: boolean}
        standard: {type: string}
        job: {nullable: true, allOf: [{$ref: '#/components/schemas/Job'}]}
        result: {nullable: true, allOf: [{$ref: '#/components/schemas/Result'}], description: "the one on show"}
        last: {nullable: true, allOf: [{$ref: '#/components/schemas/Result'}], description: "stays when it is stale, or a fault hides it"}
        sample: {$ref: '#/components/schemas/Progress'}
        measuring: {type: boolean, description: "from a request, a trigger or the button until its result"}
        product_refused: {type: boolean, description: "the PLC's last product number was not selected"}
        backlog: {type: integer, description: "records that came while colord was away and did not pass, until that is acknowledged"}
        stuck: {type: boolean, description: "the last five readings are equal"}
        old_records: {type: boolean, description: "the exports are history by their dates; see clock-reset"}
        troubles: {type: array, description: "of the backup, the receivers and the plant's server", items: {allOf: [{$ref: '#/components/schemas/Reason'}], properties: {text: {type: string}}}}
        hold: {allOf: [{$ref: '#/components/schemas/Hold'}], description: "a person's hold on result or its batch, else on the job's batch; it turns the states pass and warn into none"}
        drift: {type: string}
        shape_changed: {type: boolean}
        tile: {$ref: '#/components/schemas/Tile'}
        results: {type: integer, description: "since the daemon started"}
        health: {$ref: '#/components/schemas/InstrumentHealth'}
    Components:
      type: object
      description: Sample minus standard.
      required: [l, a, b, c, h]
      properties:
        l: {type: number, nullable: true}
        a: {type: number, nullable: true}
        b: {type: number, nullable: true}
        c: {type: number, nullable: true}
        h: {type: number, nullable: true}
    Metamerism:
      type: object
      required: [add, multipl, spectr]
      properties:
        add: {type: number, nullable: true}
        multipl: {type: number, nullable: true}
        spectr: {type: number, nullable: true}
    Check:
      type: object
      required: [name, value, min, max, outcome]
      properties:
        name: {type: string}
        value: {type: number, nullable: true}
        min: {type: number, nullable: true}
        max: {type: number, nullable: true}
        outcome: {$ref: '#/components/schemas/Verdict'}
        role: {type: string, enum: [warn, report]}
        uncertainty: {type: number}
        nm: {type: integer, description: "where a strength was taken"}
        grade: {type: string, description: "a grey scale's grade, or the shade number"}
    Factors: {type: array, items: {type: number, nullable: true}}
    CurveParts:
      type: object
      properties:
        reflectance: {$ref: '#/components/schemas/Factors'}
        fundamental: {$ref: '#/components/schemas/Factors'}
        metameric_black: {$ref: '#/components/schemas/Factors'}
    Note:
      type: object
      required: [code, text]
      properties:
        code: {type: string}
        text: {type: string}
    Average:
      type: object
      required: [count]
      properties:
        count: {type: integer}
        spread: {type: number, nullable: true}
        deviation: {type: array, items: {type: number, nullable: true}}
        uncertainty: {type: number, nullable: true}
        distances: {type: array, items: {type: number, nullable: true}}
        outliers: {type: array, items: {type: integer}}
    Disposition:
      type: object
      description: A person's decision, beside the verdict.
      required: [id, result_id, decision, time]
      properties:
        id: {type: integer}
        result_id: {type: integer}
        decision: {type: string}
        time: {type: string, format: date-time}
        who: {type: string}
        why: {type: string}
    Reason:
      type: object
      description: Programs decide by the code, and never by the sentence beside it.
      required: [code]
      properties:
        code: {type: string}
        args: {type: object, additionalProperties: {type: string}}
    Hold:
      allOf: [{$ref: '#/components/schemas/Disposition'}]
      type: object
      required: [batch, standard]
      properties:
        batch: {type: string}
        standard: {type: string, description: "of the result that it was put on"}
        only_standard: {type: boolean, description: "it leaves the batch free under other standards"}
    Outcome:
      allOf: [{$ref: '#/components/schemas/Disposition'}]
      type: object
      properties:
        lifts: {type: array, items: {$ref: '#/components/schemas/Hold'}}
        only_standard: {type: boolean}
        hold: {allOf: [{$ref: '#/components/schemas/Hold'}], description: "covers the material even so"}
    BatchDecision:
      type: object
      properties:
        standard: {type: string, description: "needed to lift holds that stand under several"}
        who: {type: string}
        why: {type: string}
    Result:
      type: object
      description: A number that cannot be computed is null.
      required: [id, time, instrument, name, batch, standard, verdict, illuminant, observer, lab, standard_lab, deciding, limit, delta_e, delta, delta_din99o, metamerism, reading_id, judged]
      properties:
        id: {type: integer}
        time: {type: string, format: date-time}
        instrument: {type: string}
        name: {type: string}
        batch: {type: string}
        standard: {type: string}
        standard_version: {type: integer}
        standard_id: {type: integer}
        verdict: {$ref: '#/components/schemas/Verdict'}
        reason: {type: string}
        reasons: {type: array, items: {$ref: '#/components/schemas/Reason'}, description: "none in a result of format 6 or earlier"}
        curve: {type: integer}
        illuminant: {type: string}
        observer: {type: integer}
        lab: {type: array, items: {type: number, nullable: true}}
        standard_lab: {type: array, items: {type: number, nullable: true}}
        formula: {type: string}
        parameters: {type: string}
        deciding: {type: number, nullable: true, description: "ΔE in formula"}
        limit: {type: number, nullable: true}
        delta_e: {type: object, additionalProperties: {type: number, nullable: true}, description: "by formula"}
        delta: {$ref: '#/components/schemas/Components'}
        delta_din99o: {$ref: '#/components/schemas/Components'}
        cam16_delta_e_prime: {type: number, nullable: true}
        direction: {type: string}
        metamerism: {type: object, additionalProperties: {$ref: '#/components/schemas/Metamerism'}, description: "by test illuminant"}
        metamerism_delta:
          description: The way that each index points, in CIELAB under its own light
          type: array
          items:
            type: object
            required: [index, illuminant, l, a, b]
            properties:
              index: {type: string}
              illuminant: {type: string}
              l: {type: number, nullable: true}
              a: {type: number, nullable: true}
              b: {type: number, nullable: true}
              direction: {type: string}
        checks: {type: array, items: {$ref: '#/components/schemas/Check'}}
        average: {$ref: '#/components/schemas/Average'}
        notes: {type: array, items: {$ref: '#/components/schemas/Note'}}
        reading_id: {type: integer}
        readings: {type: array, items: {type: integer}}
        file: {type: string}
        line: {type: integer}
        tile_check: {type: boolean}
        disposition: {$ref: '#/components/schemas/Disposition'}
        hold: {$ref: '#/components/schemas/Hold'}
        history: {type: boolean, description: "a repeat of a stored record, or an old one"}
        measured: {type: string, format: date-time, description: "as the export states, else time"}
        waiting: {$ref: '#/components/schemas/Progress'}
        judged: {type: string, format: date-time}
        supersedes: {type: integer}
        superseded_by: {type: integer}
        who: {type: string}
        why: {type: string}
    Condition:
      type: object
      properties:
        specular: {type: string, enum: [SCI, SCE]}
        mode: {type: string, enum: [M0, M1, M2, M3]}
        quantity: {type: string, enum: [reflectance, transmittance]}
        aperture: {type: string}
        uv: {type: string}
    Curve:
      type: object
      required: [condition, first_nm, last_nm, reflectance]
      properties:
        condition: {$ref: '#/components/schemas/Condition'}
        first_nm: {type: integer}
        last_nm: {type: integer}
        reflectance: {type: array, items: {type: number, nullable: true}, description: "factors, 10 nm apart"}
    Match:
      type: object
      required: [name, delta_e]
      properties:
        name: {type: string}
        delta_e: {type: number, nullable: true, description: "CIEDE2000 under D65/10°"}
        direction: {type: string}
    Test:
      type: object
      required: [illuminant]
      properties:
        illuminant: {type: string}
        limit: {type: number, description: "without one, the index is only reported"}
        correction: {type: string, enum: [add, multipl, spectr]}
    Lamp:
      type: object
      required: [name, power]
      properties:
        name: {type: string}
        power: {type: array, items: {type: number}, description: "360-780 nm at 5 nm"}
        power_1nm: {type: array, items: {type: number}, description: "360-780 nm at 1 nm, for a lamp that was measured more finely"}
    Tolerance:
      type: object
      required: [limit]
      properties:
        formula: {type: string, description: "such as ciede2000 or cmc:2:1"}
        limit: {type: number}
        warn: {type: number}
        illuminant: {type: string}
        observer: {type: integer}
        tests: {type: array, items: {$ref: '#/components/schemas/Test'}}
        lamps: {type: array, items: {$ref: '#/components/schemas/Lamp'}}
        limits: {type: array, items: {type: string}, description: "such as dL=-0.5..0.8"}
        warn_uncertain: {type: boolean}
    Standard:
      type: object
      required: [id, name, version, retired, condition, first_nm, last_nm, reflectance, lab, srgb, tolerance, time]
      properties:
        id: {type: integer}
        name: {type: string}
        version: {type: integer}
        retired: {type: boolean}
        number: {type: integer}
        description: {type: string}
        source: {type: string}
        condition: {$ref: '#/components/schemas/Condition'}
        first_nm: {type: integer}
        last_nm: {type: integer}
        reflectance: {type: array, items: {type: number}}
        lab: {type: array, items: {type: number, nullable: true}}
        srgb: {type: string}
        notes: {type: array, items: {$ref: '#/components/schemas/Note'}}
        tolerance: {$ref: '#/components/schemas/Tolerance'}
        tinting: {$ref: '#/components/schemas/Tinting'}
        group: {type: string}
        stated: {type: object, description: "Set if it has no spectrum", properties: {lab: {type: array, items: {type: number}}, illuminant: {type: string}, observer: {type: integer}}}
        time: {type: string, format: date-time}
        who: {type: string}
        why: {type: string}
    Rejected:
      type: object
      required: [instrument, file, reason, since]
      properties:
        instrument: {type: string}
        file: {type: string}
        line: {type: integer}
        reason: {type: string}
        since: {type: string, format: date-time}
    Alert:
      type: object
      required: [id, receiver, time, instrument, event, summary]
      properties:
        id: {type: integer}
        receiver: {type: string}
        time: {type: string, format: date-time}
        instrument: {type: string}
        event: {type: string}
        summary: {type: string}
        result_id: {type: integer}
        refusal: {type: string, description: "why it is set aside"}
    AverageRequest:
      type: object
      required: [results]
      properties:
        results: {type: array, items: {type: integer}, description: "of one instrument, standard and batch"}
        who: {type: string}
        why: {type: string}
    Indices:
      type: object
      required: [is_white]
      properties:
        whiteness: {type: number, nullable: true}
        tint: {type: number, nullable: true}
        is_white: {type: boolean, description: "whether whiteness and tint are within their range"}
        yellowness: {type: number, nullable: true}
        blackness: {type: number, nullable: true}
        jetness: {type: number, nullable: true}
        undertone: {type: number, nullable: true}
    Record:
      allOf: [{$ref: '#/components/schemas/Result'}]
      type: object
      required: [identity, calibration, indices, dispositions]
      properties:
        identity: {$ref: '#/components/schemas/Identity'}
        calibration: {nullable: true, allOf: [{$ref: '#/components/schemas/Calibration'}]}
        spectra:
          type: object
          properties:
            nm: {type: array, items: {type: number}}
            standard: {$ref: '#/components/schemas/CurveParts'}
            sample: {$ref: '#/components/schemas/CurveParts'}
            corrected: {$ref: '#/components/schemas/Factors'}
            cause: {type: object, additionalProperties: {$ref: '#/components/schemas/Factors'}, description: "by test illuminant, each wavelength's share of the index"}
        indices: {nullable: true, allOf: [{$ref: '#/components/schemas/Indices'}]}
        dispositions: {type: array, items: {$ref: '#/components/schemas/Disposition'}}
    Hint:
      allOf: [{$ref: '#/components/schemas/Match'}]
      type: object
      required: [would_be]
      properties:
        would_be: {$ref: '#/components/schemas/Verdict'}
    Unknown:
      type: object
      required: [name, lab, indices, nearest]
      properties:
        name: {type: string}
        problem: {type: string, description: "why it has no colour"}
        lab: {type: array, items: {type: number, nullable: true}, description: "under D65/10°"}
        indices: {nullable: true, allOf: [{$ref: '#/components/schemas/Indices'}]}
        notes: {type: array, items: {$ref: '#/components/schemas/Note'}}
        nearest: {type: array, items: {$ref: '#/components/schemas/Hint'}}
    Attempt:
      allOf: [{$ref: '#/components/schemas/Result'}]
      type: object
      required: [attempt, move]
      properties:
        attempt: {type: integer}
        move: {type: array, nullable: true, items: {type: number, nullable: true}, description: "L*, a* and b* since the attempt before"}
    Batch:
      type: object
      required: [batch, attempts, more, dispositions]
      properties:
        batch: {type: string}
        attempts: {type: array, items: {$ref: '#/components/schemas/Attempt'}}
        more: {type: boolean, description: "there are older ones"}
        dispositions: {type: array, items: {$ref: '#/components/schemas/Disposition'}, description: "oldest first"}
        verdict: {$ref: '#/components/schemas/Verdict'}
        holds: {type: array, items: {$ref: '#/components/schemas/Hold'}, description: "that stand"}
    TrialRequest:
      type: object
      properties:
        tolerance: {$ref: '#/components/schemas/Tolerance'}
        results: {type: array, items: {type: integer}, description: "for a proposal, the accepted ones"}
        last: {type: integer, description: "how many results to preview; 1000 if left out, and at most 100,000"}
    Transition:
      type: object
      required: [was, would_be, count]
      properties:
        was: {$ref: '#/components/schemas/Verdict'}
        would_be: {$ref: '#/components/schemas/Verdict'}
        count: {type: integer}
    Rejudged:
      type: object
      required: [id, time, was, would_be]
      properties:
        id: {type: integer}
        time: {type: string, format: date-time}
        name: {type: string}
        batch: {type: string}
        was: {$ref: '#/components/schemas/Verdict'}
        would_be: {$ref: '#/components/schemas/Verdict'}
        reason: {type: string}
        reasons: {type: array, items: {$ref: '#/components/schemas/Reason'}}
        disposition: {$ref: '#/components/schemas/Disposition'}
    Preview:
      type: object
      required: [results, more, changed, counts, changes]
      properties:
        results: {type: integer}
        more: {type: boolean, description: "older ones were left out"}
        changed: {type: integer}
        counts: {type: array, items: {$ref: '#/components/schemas/Transition'}}
        changes: {type: array, items: {$ref: '#/components/schemas/Rejudged'}, description: "the newest 100"}
    Trial:
      type: object
      required: [standard, tolerance, preview]
      properties:
        standard: {type: string}
        tolerance: {$ref: '#/components/schemas/Tolerance'}
        basis: {type: string, enum: [chosen, released or conceded, passed]}
        accepted: {type: array, items: {type: integer}}
        preview: {$ref: '#/components/schemas/Preview'}
    Control:
      type: object
      required: [ewma, centre, lower, upper]
      properties:
        ewma: {type: number}
        centre: {type: number}
        lower: {type: number}
        upper: {type: number}
    Axis:
      type: object
      required: [name, count, low, high, cpk, ppk, control]
      properties:
        name: {type: string}
        count: {type: integer}
        low: {type: number, description: "where the tolerance ends along this axis"}
        high: {type: number}
        cpk: {type: number, nullable: true}
        ppk: {type: number, nullable: true}
        control: {nullable: true, allOf: [{$ref: '#/components/schemas/Control'}]}
    Point:
      type: object
      required: [result_id, time, verdict, delta, controls]
      properties:
        result_id: {type: integer}
        time: {type: string, format: date-time}
        measured: {type: string, format: date-time}
        batch: {type: string}
        verdict: {$ref: '#/components/schemas/Verdict'}
        delta: {type: array, items: {type: number}}
        controls: {type: array, nullable: true, items: {$ref: '#/components/schemas/Control'}}
        direction: {type: string}
        shape_changed: {type: boolean}
        purge: {type: boolean, description: "left out of the chart, after a changeover"}
    Trend:
      type: object
      required: [instrument, standard, standard_version, learning, direction, axes]
      properties:
        instrument: {type: string}
        standard: {type: string}
        standard_version: {type: integer}
        learning: {type: boolean}
        direction: {type: string, description: "of the present excursion, if any"}
        shape_changed: {type: boolean}
        axes: {type: array, items: {$ref: '#/components/schemas/Axis'}}
        points: {type: array, items: {$ref: '#/components/schemas/Point'}}
    Change:
      type: object
      required: [seq, time, kind, summary]
      properties:
        seq: {type: integer}
        time: {type: string, format: date-time}
        kind: {type: string}
        ref: {type: integer}
        summary: {type: string}
        who: {type: string}
        why: {type: string}
    CheckRequest:
      type: object
      properties:
        heads: {type: array, items: {type: string}, description: "kept from earlier checks; each must lie on the chain"}
    Fault:
      type: object
      required: [table, id, problem]
      properties:
        table: {type: string}
        id: {type: integer}
        entry: {type: integer}
        problem: {type: string}
    Findings:
      type: object
      required: [head, rows, archived, fault_count, faults]
      properties:
        head: {type: string}
        rows: {type: integer}
        archived: {type: integer}
        fault_count: {type: integer}
        faults: {type: array, items: {$ref: '#/components/schemas/Fault'}, description: "the first 100"}
    ChainCheck:
      type: object
      required: [state, done, total]
      properties:
        state: {type: string, enum: [unchecked, running, intact, broken, error]}
        started: {type: string, format: date-time}
        kept: {type: array, items: {type: string}}
        done: {type: integer}
        total: {type: integer}
        findings: {$ref: '#/components/schemas/Findings'}
        error: {type: string}
    Keys:
      type: object
      description: The keys of the config's table, with who and why. A secret that is left out is kept unless the url changes, and "" removes it.
      additionalProperties: true
    SettingsTable:
      type: object
      required: [values, secrets, fixed]
      properties:
        name: {type: string}
        values: {$ref: '#/components/schemas/Keys'}
        secrets: {type: array, items: {type: string}, description: The keys of the secrets that are set}
        fixed: {type: array, items: {type: string}, description: The keys that the config sets}
        folder: {type: string, description: The full path of an export folder}
        in_config: {type: boolean}
    Settings:
      type: object
      properties:
        instruments: {type: array, items: {$ref: '#/components/schemas/SettingsTable'}}
        alerts: {type: array, items: {$ref: '#/components/schemas/SettingsTable'}}
        users: {type: array, items: {type: object, properties: {name: {type: string}, role: {type: string}, token: {type: boolean}, in_config: {type: boolean}}}}
        http: {$ref: '#/components/schemas/SettingsTable'}
        modbus: {$ref: '#/components/schemas/SettingsTable'}
        backup: {$ref: '#/components/schemas/SettingsTable'}
        config_file: {type: string}
        home: {type: string, description: The folder at which relative paths start}
    Tinting:
      type: object
      properties:
        set: {type: string}
        colorants: {type: array, items: {type: string}, description: "That may be added; else the recipe's, else all"}
        recipe: {type: string, example: "base=50 07H=0.4"}
        size: {type: number, description: The base in the usual tank}
        room: {type: number}
        instruction: {type: string}
    HeldOut:
      type: object
      description: How far samples are missed that the set has not seen, in CIEDE2000
      properties:
        count: {type: integer}
        mean: {type: number}
        max: {type: number}
        only_letdowns: {type: boolean}
    Prediction:
      type: object
      nullable: true
      properties:
        deciding: {type: number}
        margin: {type: number, description: How far off it may well be}
        delta_e: {type: object, additionalProperties: {type: number, nullable: true}}
        delta: {type: object, additionalProperties: {type: number, nullable: true}}
        lab: {type: array, items: {type: number}}
        lights: {type: array, items: {type: object, properties: {illuminant: {type: string}, now: {type: number, nullable: true}, after: {type: number, nullable: true}}}}
        first_nm: {type: integer}
        reflectance: {type: array, items: {type: number}}
    Advice:
      type: object
      properties:
        additions: {type: object, additionalProperties: {type: number}}
        base: {type: number}
        predicted: {$ref: '#/components/schemas/Prediction'}
        why: {$ref: '#/components/schemas/Reason'}
        reason: {type: string, description: Why there are no amounts}
        excess: {type: array, items: {type: string}}
        held_out: {$ref: '#/components/schemas/HeldOut'}
    Guidance:
      type: object
      properties:
        attempt: {type: integer}
        was: {type: number, nullable: true}
        addition_before: {$ref: '#/components/schemas/Addition'}
        miss: {type: number, nullable: true}
        added: {$ref: '#/components/schemas/Addition'}
        strength: {type: number, nullable: true}
        instruction: {type: string}
        outdated: {type: boolean, description: The batch has been measured again since}
        wrong_product: {type: boolean}
        nearest: {type: object, properties: {name: {type: string}, delta_e: {type: number}, direction: {type: string}}}
        advice: {$ref: '#/components/schemas/Advice'}
        colorant_set: {type: string}
        colorant_set_version: {type: integer}
        unit: {type: string}
        tank: {type: object, properties: {size: {type: number}, room: {type: number}, step: {type: number}}}
        tank_known: {type: boolean, description: "If false, the advice is for 100 of base"}
    AdditionRequest:
      type: object
      properties:
        added: {type: string, example: "07H=0.35 base=20"}
        size: {type: number, description: The tank on record if left out}
        room: {type: number}
        who: {type: string}
        why: {type: string}
    Addition:
      type: object
      properties:
        id: {type: integer}
        result_id: {type: integer}
        reading_id: {type: integer}
        batch: {type: string}
        standard: {type: string}
        size: {type: number}
        room: {type: number}
        added: {type: string}
        unit: {type: string}
        colorant_set_id: {type: integer}
        predicted: {$ref: '#/components/schemas/Prediction'}
        time: {type: string, format: date-time}
        who: {type: string}
        why: {type: string}
    ColorantSetRequest:
      type: object
      properties:
        unit: {type: string}
        step: {type: number}
        table: {type: string, description: The text of a colorant file}
        results: {type: array, items: {type: string, example: "41: base=50 07H=0.4"}}
        remove: {type: array, items: {type: string}, description: The sources of records}
        who: {type: string}
        why: {type: string}
    LearnRequest:
      type: object
      required: [seen]
      properties:
        seen: {type: string, description: From the proposal that a person has looked at}
        who: {type: string}
        why: {type: string}
    ColorantSet:
      type: object
      properties:
        id: {type: integer}
        name: {type: string}
        version: {type: integer}
        unit: {type: string}
        step: {type: number}
        condition: {$ref: '#/components/schemas/Condition'}
        surface: {type: object, properties: {k1: {type: number}, k2: {type: number}, gloss_excluded: {type: boolean}}}
        base: {type: array, items: {type: number}, description: K/S from 400 to 700 nm}
        colorants: {type: array, items: {type: object, properties: {name: {type: string}, absorption: {type: array, items: {type: number}}, records: {type: integer}, known: {type: boolean}}}}
        held_out: {$ref: '#/components/schemas/HeldOut'}
        records: {type: array, items: {type: object, properties: {name: {type: string}, source: {type: string}, recipe: {type: string}, miss: {type: number, nullable: true}, misfit: {type: boolean}}}}
        new_records: {type: integer}
        present_held_out: {$ref: '#/components/schemas/HeldOut'}
        skipped: {type: array, items: {type: string}}
        seen: {type: string}
        time: {type: string, format: date-time}
        who: {type: string}
        why: {type: string}
    CertificateRequest:
      type: object
      required: [customer]
      properties:
        customer: {type: string}
        order: {type: string}
        language: {type: string}
        paper: {type: string, enum: [a4, letter]}
        who: {type: string}
        why: {type: string}
    Certificate:
      type: object
      properties:
        number: {type: integer}
        batch: {type: string}
        result_id: {type: integer}
        customer: {type: string}
        order: {type: string}
        language: {type: string}
        time: {type: string, format: date-time}
        who: {type: string}
        why: {type: string}
