BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('f4a9b2c7d1e6');
CREATE TABLE "assessments" (
	assessment_id VARCHAR(50) NOT NULL, 
	trace_id VARCHAR(50) NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	assessment_type VARCHAR(20) NOT NULL, 
	value TEXT NOT NULL, 
	error TEXT, 
	created_timestamp BIGINT NOT NULL, 
	last_updated_timestamp BIGINT NOT NULL, 
	source_type VARCHAR(50) NOT NULL, 
	source_id VARCHAR(250), 
	run_id VARCHAR(32), 
	span_id VARCHAR(50), 
	rationale TEXT, 
	overrides VARCHAR(50), 
	valid BOOLEAN NOT NULL, 
	assessment_metadata TEXT, 
	experiment_id INTEGER, 
	trace_timestamp_ms BIGINT, 
	aggregate_value FLOAT, 
	is_numeric_value BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT assessments_pk PRIMARY KEY (assessment_id), 
	CONSTRAINT fk_assessments_trace_id FOREIGN KEY(trace_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE budget_policies (
	budget_policy_id VARCHAR(36) NOT NULL, 
	budget_unit VARCHAR(32) NOT NULL, 
	budget_amount FLOAT NOT NULL, 
	duration_unit VARCHAR(32) NOT NULL, 
	duration_value INTEGER NOT NULL, 
	target_scope VARCHAR(32) NOT NULL, 
	budget_action VARCHAR(32) NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, target_value VARCHAR(255), 
	CONSTRAINT budget_policies_pk PRIMARY KEY (budget_policy_id)
);
CREATE TABLE "datasets" (
	dataset_uuid VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(500) NOT NULL, 
	digest VARCHAR(36) NOT NULL, 
	dataset_source_type VARCHAR(36) NOT NULL, 
	dataset_source TEXT NOT NULL, 
	dataset_schema TEXT, 
	dataset_profile TEXT, 
	CONSTRAINT dataset_pk PRIMARY KEY (experiment_id, name, digest), 
	CONSTRAINT fk_datasets_experiment_id_experiments FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE endpoint_bindings (
	endpoint_id VARCHAR(36) NOT NULL, 
	resource_type VARCHAR(50) NOT NULL, 
	resource_id VARCHAR(255) NOT NULL, 
	created_at BIGINT NOT NULL, 
	created_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), display_name VARCHAR(255), 
	CONSTRAINT endpoint_bindings_pk PRIMARY KEY (endpoint_id, resource_type, resource_id), 
	CONSTRAINT fk_endpoint_bindings_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE
);
CREATE TABLE endpoint_model_mappings (
	mapping_id VARCHAR(36) NOT NULL, 
	endpoint_id VARCHAR(36) NOT NULL, 
	model_definition_id VARCHAR(36) NOT NULL, 
	weight FLOAT NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, linkage_type VARCHAR(64) DEFAULT 'PRIMARY' NOT NULL, fallback_order INTEGER, 
	CONSTRAINT endpoint_model_mappings_pk PRIMARY KEY (mapping_id), 
	CONSTRAINT fk_endpoint_model_mappings_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE, 
	CONSTRAINT fk_endpoint_model_mappings_model_definition_id FOREIGN KEY(model_definition_id) REFERENCES model_definitions (model_definition_id)
);
CREATE TABLE endpoint_tags (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	endpoint_id VARCHAR(36) NOT NULL, 
	CONSTRAINT endpoint_tag_pk PRIMARY KEY ("key", endpoint_id), 
	CONSTRAINT fk_endpoint_tags_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE
);
CREATE TABLE "endpoints" (
	endpoint_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255), 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	routing_strategy VARCHAR(64), 
	fallback_config_json TEXT, 
	experiment_id INTEGER, 
	usage_tracking BOOLEAN DEFAULT '0' NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT endpoints_pk PRIMARY KEY (endpoint_id), 
	CONSTRAINT fk_endpoints_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE SET NULL, 
	CONSTRAINT uq_endpoints_workspace_name UNIQUE (workspace, name)
);
CREATE TABLE entity_associations (
	association_id VARCHAR(36) NOT NULL, 
	source_type VARCHAR(36) NOT NULL, 
	source_id VARCHAR(36) NOT NULL, 
	destination_type VARCHAR(36) NOT NULL, 
	destination_id VARCHAR(36) NOT NULL, 
	created_time BIGINT, 
	CONSTRAINT entity_associations_pk PRIMARY KEY (source_type, source_id, destination_type, destination_id)
);
CREATE TABLE "evaluation_dataset_records" (
	dataset_record_id VARCHAR(36) NOT NULL, 
	dataset_id VARCHAR(36) NOT NULL, 
	inputs JSON NOT NULL, 
	expectations JSON, 
	tags JSON, 
	source JSON, 
	source_id VARCHAR(36), 
	source_type VARCHAR(255), 
	created_time BIGINT, 
	last_update_time BIGINT, 
	created_by VARCHAR(255), 
	last_updated_by VARCHAR(255), 
	input_hash VARCHAR(64) NOT NULL, outputs JSON, 
	CONSTRAINT evaluation_dataset_records_pk PRIMARY KEY (dataset_record_id), 
	CONSTRAINT fk_evaluation_dataset_records_dataset_id FOREIGN KEY(dataset_id) REFERENCES evaluation_datasets (dataset_id) ON DELETE CASCADE, 
	CONSTRAINT unique_dataset_input UNIQUE (dataset_id, input_hash)
);
CREATE TABLE evaluation_dataset_tags (
	dataset_id VARCHAR(36) NOT NULL, 
	"key" VARCHAR(255) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT evaluation_dataset_tags_pk PRIMARY KEY (dataset_id, "key"), 
	CONSTRAINT fk_evaluation_dataset_tags_dataset_id FOREIGN KEY(dataset_id) REFERENCES evaluation_datasets (dataset_id) ON DELETE CASCADE
);
CREATE TABLE "evaluation_datasets" (
	dataset_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	schema TEXT, 
	profile TEXT, 
	digest VARCHAR(64), 
	created_time BIGINT, 
	last_update_time BIGINT, 
	created_by VARCHAR(255), 
	last_updated_by VARCHAR(255), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT evaluation_datasets_pk PRIMARY KEY (dataset_id)
);
CREATE TABLE "experiment_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	experiment_id INTEGER NOT NULL, 
	CONSTRAINT experiment_tag_pk PRIMARY KEY ("key", experiment_id), 
	FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id)
);
CREATE TABLE "experiments" (
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	artifact_location VARCHAR(256), 
	lifecycle_stage VARCHAR(32), 
	creation_time BIGINT, 
	last_update_time BIGINT, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT experiment_pk PRIMARY KEY (experiment_id), 
	CONSTRAINT experiments_lifecycle_stage CHECK (lifecycle_stage IN ('active', 'deleted')), 
	CONSTRAINT uq_experiments_workspace_name UNIQUE (workspace, name)
);
INSERT INTO "experiments" VALUES(0,'Default','@STUDY@/results/mlruns/0','active',1798088165462,1798088165462,'default');
INSERT INTO "experiments" VALUES(1,'study','file://@STUDY@/results/mlflow-artifacts','active',1798088165612,1798088165612,'default');
CREATE TABLE guardrail_configs (
	endpoint_id VARCHAR(36) NOT NULL, 
	guardrail_id VARCHAR(36) NOT NULL, 
	execution_order INTEGER, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT guardrail_configs_pk PRIMARY KEY (endpoint_id, guardrail_id), 
	CONSTRAINT fk_guardrail_configs_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE, 
	CONSTRAINT fk_guardrail_configs_guardrail_id FOREIGN KEY(guardrail_id) REFERENCES guardrails (guardrail_id) ON DELETE CASCADE
);
CREATE TABLE guardrails (
	guardrail_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	scorer_version INTEGER NOT NULL, 
	stage VARCHAR(32) NOT NULL, 
	action VARCHAR(32) NOT NULL, 
	action_endpoint_id VARCHAR(36), 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT guardrails_pk PRIMARY KEY (guardrail_id), 
	CONSTRAINT fk_guardrails_scorer_version FOREIGN KEY(scorer_id, scorer_version) REFERENCES scorer_versions (scorer_id, scorer_version), 
	CONSTRAINT fk_guardrails_action_endpoint_id FOREIGN KEY(action_endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE SET NULL
);
CREATE TABLE input_tags (
	input_uuid VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	value VARCHAR(500) NOT NULL, 
	CONSTRAINT input_tags_pk PRIMARY KEY (input_uuid, name)
);
CREATE TABLE inputs (
	input_uuid VARCHAR(36) NOT NULL, 
	source_type VARCHAR(36) NOT NULL, 
	source_id VARCHAR(36) NOT NULL, 
	destination_type VARCHAR(36) NOT NULL, 
	destination_id VARCHAR(36) NOT NULL, step BIGINT DEFAULT '0' NOT NULL, 
	CONSTRAINT inputs_pk PRIMARY KEY (source_type, source_id, destination_type, destination_id)
);
CREATE TABLE issue_categories (
	issue_id VARCHAR(36) NOT NULL, 
	category_hash VARCHAR(64) NOT NULL, 
	category TEXT NOT NULL, 
	CONSTRAINT issue_categories_pk PRIMARY KEY (issue_id, category_hash), 
	CONSTRAINT fk_issue_categories_issue_id FOREIGN KEY(issue_id) REFERENCES issues (issue_id) ON DELETE CASCADE
);
CREATE TABLE issues (
	issue_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	description TEXT NOT NULL, 
	status VARCHAR(50) NOT NULL, 
	severity VARCHAR(50), 
	root_causes TEXT, 
	source_run_id VARCHAR(32), 
	categories TEXT, 
	created_timestamp BIGINT NOT NULL, 
	last_updated_timestamp BIGINT NOT NULL, 
	created_by VARCHAR(255), last_seen_timestamp BIGINT, last_updated_by VARCHAR(255), metadata TEXT, 
	CONSTRAINT issues_pk PRIMARY KEY (issue_id), 
	CONSTRAINT fk_issues_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT fk_issues_source_run_id FOREIGN KEY(source_run_id) REFERENCES runs (run_uuid) ON DELETE SET NULL
);
CREATE TABLE job_locks (
	lock_key VARCHAR(255) NOT NULL, 
	job_id VARCHAR(36) NOT NULL, 
	acquired_at BIGINT NOT NULL, 
	CONSTRAINT job_locks_pk PRIMARY KEY (lock_key), 
	CONSTRAINT fk_job_locks_job_id FOREIGN KEY(job_id) REFERENCES jobs (id) ON DELETE CASCADE
);
CREATE TABLE "jobs" (
	id VARCHAR(36) NOT NULL, 
	creation_time BIGINT NOT NULL, 
	job_name VARCHAR(500) NOT NULL, 
	params TEXT NOT NULL, 
	timeout FLOAT, 
	status INTEGER NOT NULL, 
	result TEXT, 
	retry_count INTEGER NOT NULL, 
	last_update_time BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, status_details JSON, creator VARCHAR(255), executor_backend VARCHAR(255), lease_expires_at BIGINT, status_message TEXT, progress JSON, progress_updated_at BIGINT, token_hash VARCHAR(64), scoped_permissions JSON, next_attempt_at BIGINT, 
	CONSTRAINT jobs_pk PRIMARY KEY (id)
);
CREATE TABLE label_schemas (
	schema_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	type VARCHAR(16) NOT NULL, 
	instruction TEXT, 
	enable_comment BOOLEAN DEFAULT '0' NOT NULL, 
	input_type VARCHAR(32) NOT NULL, 
	input_config TEXT NOT NULL, 
	created_by VARCHAR(255), 
	created_time BIGINT NOT NULL, 
	last_update_time BIGINT NOT NULL, 
	is_default BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT label_schemas_pk PRIMARY KEY (schema_id), 
	CONSTRAINT fk_label_schemas_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT uq_label_schemas_exp_name UNIQUE (experiment_id, name)
);
CREATE TABLE "latest_metrics" (
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT NOT NULL, 
	timestamp BIGINT, 
	step BIGINT NOT NULL, 
	is_nan BOOLEAN NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT latest_metric_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid), 
	CHECK (is_nan IN (0, 1))
);
INSERT INTO "latest_metrics" VALUES('objective',2620.0,1798088165679,0,0,'389e862aa11448d58317f3b613a5552d');
INSERT INTO "latest_metrics" VALUES('bound',2620.0,1798088165679,0,0,'389e862aa11448d58317f3b613a5552d');
INSERT INTO "latest_metrics" VALUES('gap',0.0,1798088165679,0,0,'389e862aa11448d58317f3b613a5552d');
INSERT INTO "latest_metrics" VALUES('best_known',2620.0,1798088165679,0,0,'389e862aa11448d58317f3b613a5552d');
INSERT INTO "latest_metrics" VALUES('gap_to_best',0.0,1798088165679,0,0,'389e862aa11448d58317f3b613a5552d');
INSERT INTO "latest_metrics" VALUES('runtime',4.49743300009686208795e-03,1798088165679,0,0,'389e862aa11448d58317f3b613a5552d');
INSERT INTO "latest_metrics" VALUES('cpu_time',0.00049542800000002,1798088165679,0,0,'389e862aa11448d58317f3b613a5552d');
INSERT INTO "latest_metrics" VALUES('objective',2048.0,1798088165705,0,0,'4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "latest_metrics" VALUES('best_known',2620.0,1798088165705,0,0,'4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "latest_metrics" VALUES('gap_to_best',2.18320610687022909068e-01,1798088165705,0,0,'4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "latest_metrics" VALUES('runtime',0.000230202000011559,1798088165705,0,0,'4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "latest_metrics" VALUES('cpu_time',2.25863000000048330662e-04,1798088165705,0,0,'4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "latest_metrics" VALUES('evaluations',1.0,1798088165705,0,0,'4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "latest_metrics" VALUES('objective',0.0,1798088165720,0,0,'d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "latest_metrics" VALUES('best_known',2620.0,1798088165720,0,0,'d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "latest_metrics" VALUES('gap_to_best',1.0,1798088165720,0,0,'d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "latest_metrics" VALUES('runtime',2.4067200001809396781e-04,1798088165720,0,0,'d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "latest_metrics" VALUES('cpu_time',2.34328999999977583001e-04,1798088165720,0,0,'d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "latest_metrics" VALUES('evaluations',1.0,1798088165720,0,0,'d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "latest_metrics" VALUES('objective',1825.0,1798088165735,0,0,'1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "latest_metrics" VALUES('best_known',2620.0,1798088165735,0,0,'1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "latest_metrics" VALUES('gap_to_best',3.03435114503816771858e-01,1798088165735,0,0,'1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "latest_metrics" VALUES('runtime',5.86320399997930508106e-03,1798088165735,0,0,'1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "latest_metrics" VALUES('cpu_time',1.89113500000004375323e-03,1798088165735,0,0,'1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "latest_metrics" VALUES('evaluations',20.0,1798088165735,0,0,'1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "latest_metrics" VALUES('objective',2258.0,1798088165751,0,0,'ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "latest_metrics" VALUES('best_known',2620.0,1798088165751,0,0,'ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "latest_metrics" VALUES('gap_to_best',1.38167938931297723526e-01,1798088165751,0,0,'ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "latest_metrics" VALUES('runtime',0.00186885500011158,1798088165751,0,0,'ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "latest_metrics" VALUES('cpu_time',1.86227100000002643298e-03,1798088165751,0,0,'ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "latest_metrics" VALUES('evaluations',20.0,1798088165751,0,0,'ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "latest_metrics" VALUES('objective',3060.0,1798088165766,0,0,'722867d7f6c64dd28fee650af46397be');
INSERT INTO "latest_metrics" VALUES('bound',3060.0,1798088165766,0,0,'722867d7f6c64dd28fee650af46397be');
INSERT INTO "latest_metrics" VALUES('gap',0.0,1798088165766,0,0,'722867d7f6c64dd28fee650af46397be');
INSERT INTO "latest_metrics" VALUES('best_known',3060.0,1798088165766,0,0,'722867d7f6c64dd28fee650af46397be');
INSERT INTO "latest_metrics" VALUES('gap_to_best',0.0,1798088165766,0,0,'722867d7f6c64dd28fee650af46397be');
INSERT INTO "latest_metrics" VALUES('runtime',6.16585999978269683197e-04,1798088165766,0,0,'722867d7f6c64dd28fee650af46397be');
INSERT INTO "latest_metrics" VALUES('cpu_time',6.11064999999966218524e-04,1798088165766,0,0,'722867d7f6c64dd28fee650af46397be');
INSERT INTO "latest_metrics" VALUES('objective',0.0,1798088165781,0,0,'2c8417d797164bd38c75760ee525c551');
INSERT INTO "latest_metrics" VALUES('best_known',3060.0,1798088165781,0,0,'2c8417d797164bd38c75760ee525c551');
INSERT INTO "latest_metrics" VALUES('gap_to_best',1.0,1798088165781,0,0,'2c8417d797164bd38c75760ee525c551');
INSERT INTO "latest_metrics" VALUES('runtime',2.15563999972800957038e-04,1798088165781,0,0,'2c8417d797164bd38c75760ee525c551');
INSERT INTO "latest_metrics" VALUES('cpu_time',2.10694000000066772315e-04,1798088165781,0,0,'2c8417d797164bd38c75760ee525c551');
INSERT INTO "latest_metrics" VALUES('evaluations',1.0,1798088165781,0,0,'2c8417d797164bd38c75760ee525c551');
INSERT INTO "latest_metrics" VALUES('objective',0.0,1798088165796,0,0,'6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "latest_metrics" VALUES('best_known',3060.0,1798088165796,0,0,'6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "latest_metrics" VALUES('gap_to_best',1.0,1798088165796,0,0,'6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "latest_metrics" VALUES('runtime',2.08592000035423552617e-04,1798088165796,0,0,'6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "latest_metrics" VALUES('cpu_time',2.00736000000034664481e-04,1798088165796,0,0,'6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "latest_metrics" VALUES('evaluations',1.0,1798088165796,0,0,'6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "latest_metrics" VALUES('objective',2494.0,1798088165811,0,0,'9608d7a68a5a406db126860c630cfe86');
INSERT INTO "latest_metrics" VALUES('best_known',3060.0,1798088165811,0,0,'9608d7a68a5a406db126860c630cfe86');
INSERT INTO "latest_metrics" VALUES('gap_to_best',1.84967320261437917494e-01,1798088165811,0,0,'9608d7a68a5a406db126860c630cfe86');
INSERT INTO "latest_metrics" VALUES('runtime',3.57207799993375374469e-03,1798088165811,0,0,'9608d7a68a5a406db126860c630cfe86');
INSERT INTO "latest_metrics" VALUES('cpu_time',1.62949500000009184219e-03,1798088165811,0,0,'9608d7a68a5a406db126860c630cfe86');
INSERT INTO "latest_metrics" VALUES('evaluations',20.0,1798088165811,0,0,'9608d7a68a5a406db126860c630cfe86');
INSERT INTO "latest_metrics" VALUES('objective',2506.0,1798088165826,0,0,'6b860fdf34d64e96960c96e218464343');
INSERT INTO "latest_metrics" VALUES('best_known',3060.0,1798088165826,0,0,'6b860fdf34d64e96960c96e218464343');
INSERT INTO "latest_metrics" VALUES('gap_to_best',1.81045751633986923279e-01,1798088165826,0,0,'6b860fdf34d64e96960c96e218464343');
INSERT INTO "latest_metrics" VALUES('runtime',1.6622269999970740173e-03,1798088165826,0,0,'6b860fdf34d64e96960c96e218464343');
INSERT INTO "latest_metrics" VALUES('cpu_time',0.00165928999999998,1798088165826,0,0,'6b860fdf34d64e96960c96e218464343');
INSERT INTO "latest_metrics" VALUES('evaluations',20.0,1798088165826,0,0,'6b860fdf34d64e96960c96e218464343');
INSERT INTO "latest_metrics" VALUES('objective',3060.0,1798088165841,0,0,'cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "latest_metrics" VALUES('bound',3060.0,1798088165841,0,0,'cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "latest_metrics" VALUES('gap',0.0,1798088165841,0,0,'cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "latest_metrics" VALUES('best_known',3060.0,1798088165841,0,0,'cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "latest_metrics" VALUES('gap_to_best',0.0,1798088165841,0,0,'cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "latest_metrics" VALUES('runtime',4.60182999859171104617e-04,1798088165841,0,0,'cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "latest_metrics" VALUES('cpu_time',4.55053999999899261297e-04,1798088165841,0,0,'cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "latest_metrics" VALUES('objective',2390.0,1798088165856,0,0,'6b220298ce6a4d689ac751246991a630');
INSERT INTO "latest_metrics" VALUES('best_known',3060.0,1798088165856,0,0,'6b220298ce6a4d689ac751246991a630');
INSERT INTO "latest_metrics" VALUES('gap_to_best',2.18954248366013071169e-01,1798088165856,0,0,'6b220298ce6a4d689ac751246991a630');
INSERT INTO "latest_metrics" VALUES('runtime',2.29670000180703937076e-04,1798088165856,0,0,'6b220298ce6a4d689ac751246991a630');
INSERT INTO "latest_metrics" VALUES('cpu_time',2.2443999999999242334e-04,1798088165856,0,0,'6b220298ce6a4d689ac751246991a630');
INSERT INTO "latest_metrics" VALUES('evaluations',1.0,1798088165856,0,0,'6b220298ce6a4d689ac751246991a630');
INSERT INTO "latest_metrics" VALUES('objective',0.0,1798088165871,0,0,'5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "latest_metrics" VALUES('best_known',3060.0,1798088165871,0,0,'5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "latest_metrics" VALUES('gap_to_best',1.0,1798088165871,0,0,'5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "latest_metrics" VALUES('runtime',4.42702200007261126302e-03,1798088165871,0,0,'5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "latest_metrics" VALUES('cpu_time',3.65594999999996339568e-04,1798088165871,0,0,'5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "latest_metrics" VALUES('evaluations',1.0,1798088165871,0,0,'5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "latest_metrics" VALUES('objective',2722.0,1798088165886,0,0,'51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "latest_metrics" VALUES('best_known',3060.0,1798088165886,0,0,'51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "latest_metrics" VALUES('gap_to_best',1.10457516339869277199e-01,1798088165886,0,0,'51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "latest_metrics" VALUES('runtime',1.59003099997789831832e-03,1798088165886,0,0,'51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "latest_metrics" VALUES('cpu_time',0.001594761,1798088165886,0,0,'51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "latest_metrics" VALUES('evaluations',20.0,1798088165886,0,0,'51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "latest_metrics" VALUES('objective',2781.0,1798088165900,0,0,'65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "latest_metrics" VALUES('best_known',3060.0,1798088165900,0,0,'65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "latest_metrics" VALUES('gap_to_best',9.11764705882352893828e-02,1798088165900,0,0,'65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "latest_metrics" VALUES('runtime',1.58859900011520949192e-03,1798088165900,0,0,'65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "latest_metrics" VALUES('cpu_time',1.58531200000000538352e-03,1798088165900,0,0,'65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "latest_metrics" VALUES('evaluations',20.0,1798088165900,0,0,'65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "latest_metrics" VALUES('objective',3.57160275305839363117e+01,1798088165915,0,0,'fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "latest_metrics" VALUES('bound',3.57160275305839363117e+01,1798088165915,0,0,'fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "latest_metrics" VALUES('gap',0.0,1798088165915,0,0,'fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "latest_metrics" VALUES('best_known',3.57160275305839363117e+01,1798088165915,0,0,'fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "latest_metrics" VALUES('gap_to_best',0.0,1798088165915,0,0,'fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "latest_metrics" VALUES('runtime',3.55045999867797945626e-04,1798088165915,0,0,'fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "latest_metrics" VALUES('cpu_time',3.53081000000088351953e-04,1798088165915,0,0,'fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "latest_metrics" VALUES('objective',23.8737937378216,1798088165932,0,0,'45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "latest_metrics" VALUES('best_known',3.57160275305839363117e+01,1798088165932,0,0,'45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "latest_metrics" VALUES('gap_to_best',3.31566375421279202484e-01,1798088165932,0,0,'45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "latest_metrics" VALUES('runtime',2.5520899998809909448e-04,1798088165932,0,0,'45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "latest_metrics" VALUES('cpu_time',2.49186999999984060139e-04,1798088165932,0,0,'45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "latest_metrics" VALUES('evaluations',1.0,1798088165932,0,0,'45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "latest_metrics" VALUES('objective',24.9653435596127,1798088165947,0,0,'fef315e25c564daabf832be6b82729b1');
INSERT INTO "latest_metrics" VALUES('best_known',3.57160275305839363117e+01,1798088165947,0,0,'fef315e25c564daabf832be6b82729b1');
INSERT INTO "latest_metrics" VALUES('gap_to_best',3.01004470941381607751e-01,1798088165947,0,0,'fef315e25c564daabf832be6b82729b1');
INSERT INTO "latest_metrics" VALUES('runtime',2.53253999972002930007e-04,1798088165947,0,0,'fef315e25c564daabf832be6b82729b1');
INSERT INTO "latest_metrics" VALUES('cpu_time',0.000246762000000067,1798088165947,0,0,'fef315e25c564daabf832be6b82729b1');
INSERT INTO "latest_metrics" VALUES('evaluations',1.0,1798088165947,0,0,'fef315e25c564daabf832be6b82729b1');
INSERT INTO "latest_metrics" VALUES('objective',3.57160275305839363117e+01,1798088165962,0,0,'0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "latest_metrics" VALUES('best_known',3.57160275305839363117e+01,1798088165962,0,0,'0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "latest_metrics" VALUES('gap_to_best',0.0,1798088165962,0,0,'0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "latest_metrics" VALUES('runtime',2.05038500007503898814e-03,1798088165962,0,0,'0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "latest_metrics" VALUES('cpu_time',2.0313480000000438963e-03,1798088165962,0,0,'0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "latest_metrics" VALUES('evaluations',20.0,1798088165962,0,0,'0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "latest_metrics" VALUES('objective',3.57160275305839363117e+01,1798088165977,0,0,'4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "latest_metrics" VALUES('best_known',3.57160275305839363117e+01,1798088165977,0,0,'4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "latest_metrics" VALUES('gap_to_best',0.0,1798088165977,0,0,'4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "latest_metrics" VALUES('runtime',8.5419970000657485798e-03,1798088165977,0,0,'4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "latest_metrics" VALUES('cpu_time',2.30492199999998703674e-03,1798088165977,0,0,'4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "latest_metrics" VALUES('evaluations',20.0,1798088165977,0,0,'4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "latest_metrics" VALUES('objective',20.5,1798088165994,0,0,'2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "latest_metrics" VALUES('bound',20.5,1798088165994,0,0,'2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "latest_metrics" VALUES('gap',0.0,1798088165994,0,0,'2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "latest_metrics" VALUES('best_known',20.5,1798088165994,0,0,'2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "latest_metrics" VALUES('gap_to_best',0.0,1798088165994,0,0,'2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "latest_metrics" VALUES('runtime',3.83149000072080525569e-04,1798088165994,0,0,'2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "latest_metrics" VALUES('cpu_time',3.79860999999981352459e-04,1798088165994,0,0,'2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "latest_metrics" VALUES('objective',20.5,1798088166009,0,0,'d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "latest_metrics" VALUES('best_known',20.5,1798088166009,0,0,'d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "latest_metrics" VALUES('gap_to_best',0.0,1798088166009,0,0,'d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "latest_metrics" VALUES('runtime',2.04793999955654726363e-04,1798088166009,0,0,'d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "latest_metrics" VALUES('cpu_time',2.0061599999998680488e-04,1798088166009,0,0,'d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "latest_metrics" VALUES('evaluations',1.0,1798088166009,0,0,'d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "latest_metrics" VALUES('objective',0.0,1798088166024,0,0,'dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "latest_metrics" VALUES('best_known',20.5,1798088166024,0,0,'dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "latest_metrics" VALUES('gap_to_best',1.0,1798088166024,0,0,'dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "latest_metrics" VALUES('runtime',2.09954000183643074706e-04,1798088166024,0,0,'dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "latest_metrics" VALUES('cpu_time',2.05444999999970789872e-04,1798088166024,0,0,'dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "latest_metrics" VALUES('evaluations',1.0,1798088166024,0,0,'dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "latest_metrics" VALUES('objective',19.5,1798088166040,0,0,'8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "latest_metrics" VALUES('best_known',20.5,1798088166040,0,0,'8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "latest_metrics" VALUES('gap_to_best',4.87804878048780504729e-02,1798088166040,0,0,'8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "latest_metrics" VALUES('runtime',1.64002599990453745704e-03,1798088166040,0,0,'8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "latest_metrics" VALUES('cpu_time',1.63840199999998326063e-03,1798088166040,0,0,'8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "latest_metrics" VALUES('evaluations',20.0,1798088166040,0,0,'8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "latest_metrics" VALUES('objective',20.5,1798088166055,0,0,'b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "latest_metrics" VALUES('best_known',20.5,1798088166055,0,0,'b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "latest_metrics" VALUES('gap_to_best',0.0,1798088166055,0,0,'b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "latest_metrics" VALUES('runtime',1.57673600006091874092e-03,1798088166055,0,0,'b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "latest_metrics" VALUES('cpu_time',1.56965300000000418378e-03,1798088166055,0,0,'b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "latest_metrics" VALUES('evaluations',20.0,1798088166055,0,0,'b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "latest_metrics" VALUES('runs',25.0,1798088166087,0,0,'86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "latest_metrics" VALUES('runs_with_point',25.0,1798088166087,0,0,'86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "latest_metrics" VALUES('runs_feasible',20.0,1798088166087,0,0,'86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "latest_metrics" VALUES('runs_optimal',5.0,1798088166087,0,0,'86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "latest_metrics" VALUES('mean_gap',0.0,1798088166087,0,0,'86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "latest_metrics" VALUES('mean_gap_to_best',2.85115052219168718661e-01,1798088166087,0,0,'86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "latest_metrics" VALUES('mean_runtime',1.70965872001943358302e-03,1798088166087,0,0,'86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "latest_metrics" VALUES('mean_cpu_time',8.96989800000009868292e-04,1798088166087,0,0,'86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "latest_metrics" VALUES('planned',25.0,1798088166087,0,0,'86f6f5e460d84b6e90e3cf6bc1a761fc');
CREATE TABLE logged_model_metrics (
	model_id VARCHAR(36) NOT NULL, 
	metric_name VARCHAR(500) NOT NULL, 
	metric_timestamp_ms BIGINT NOT NULL, 
	metric_step BIGINT NOT NULL, 
	metric_value FLOAT, 
	experiment_id INTEGER NOT NULL, 
	run_id VARCHAR(32) NOT NULL, 
	dataset_uuid VARCHAR(36), 
	dataset_name VARCHAR(500), 
	dataset_digest VARCHAR(36), 
	CONSTRAINT logged_model_metrics_pk PRIMARY KEY (model_id, metric_name, metric_timestamp_ms, metric_step, run_id), 
	CONSTRAINT fk_logged_model_metrics_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_metrics_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE, 
	CONSTRAINT fk_logged_model_metrics_run_id FOREIGN KEY(run_id) REFERENCES runs (run_uuid) ON DELETE CASCADE
);
CREATE TABLE logged_model_params (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	param_key VARCHAR(255) NOT NULL, 
	param_value TEXT NOT NULL, 
	CONSTRAINT logged_model_params_pk PRIMARY KEY (model_id, param_key), 
	CONSTRAINT fk_logged_model_params_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_params_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE
);
CREATE TABLE logged_model_tags (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	tag_key VARCHAR(255) NOT NULL, 
	tag_value TEXT NOT NULL, 
	CONSTRAINT logged_model_tags_pk PRIMARY KEY (model_id, tag_key), 
	CONSTRAINT fk_logged_model_tags_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_tags_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE
);
CREATE TABLE logged_models (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(500) NOT NULL, 
	artifact_location VARCHAR(1000) NOT NULL, 
	creation_timestamp_ms BIGINT NOT NULL, 
	last_updated_timestamp_ms BIGINT NOT NULL, 
	status INTEGER NOT NULL, 
	lifecycle_stage VARCHAR(32), 
	model_type VARCHAR(500), 
	source_run_id VARCHAR(32), 
	status_message VARCHAR(1000), 
	CONSTRAINT logged_models_pk PRIMARY KEY (model_id), 
	CONSTRAINT logged_models_lifecycle_stage_check CHECK (lifecycle_stage IN ('active', 'deleted')), 
	CONSTRAINT fk_logged_models_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE mcp_access_endpoints (
	id VARCHAR(36) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	server_name VARCHAR(256) NOT NULL, 
	server_version VARCHAR(128), 
	server_alias VARCHAR(256), 
	url VARCHAR(2048) NOT NULL, 
	transport_type VARCHAR(32) DEFAULT 'streamable-http' NOT NULL, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_access_endpoints_pk PRIMARY KEY (id), 
	CONSTRAINT mcp_access_endpoints_server_fkey FOREIGN KEY(workspace, server_name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_aliases (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	alias VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	CONSTRAINT mcp_server_aliases_pk PRIMARY KEY (workspace, name, alias), 
	CONSTRAINT mcp_server_aliases_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT mcp_server_tags_pk PRIMARY KEY (workspace, name, "key"), 
	CONSTRAINT mcp_server_tags_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_version_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT mcp_server_version_tags_pk PRIMARY KEY (workspace, name, version, "key"), 
	CONSTRAINT mcp_server_version_tags_version_fkey FOREIGN KEY(workspace, name, version) REFERENCES mcp_server_versions (workspace, name, version) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_versions (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	version_major INTEGER NOT NULL, 
	version_minor INTEGER NOT NULL, 
	version_patch INTEGER NOT NULL, 
	version_prerelease_sort_key VARCHAR(512) NOT NULL, 
	server_json JSON NOT NULL, 
	status VARCHAR(20) DEFAULT 'draft' NOT NULL, 
	tools JSON, 
	source VARCHAR(512), 
	connect_options JSON, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_server_versions_pk PRIMARY KEY (workspace, name, version), 
	CONSTRAINT mcp_server_versions_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_servers (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	display_name VARCHAR(256), 
	description TEXT, 
	icons JSON, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_servers_pk PRIMARY KEY (workspace, name)
);
CREATE TABLE "metrics" (
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT NOT NULL, 
	timestamp BIGINT NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	step BIGINT DEFAULT '0' NOT NULL, 
	is_nan BOOLEAN DEFAULT '0' NOT NULL, 
	CONSTRAINT metric_pk PRIMARY KEY ("key", timestamp, step, run_uuid, value, is_nan), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid), 
	CHECK (is_nan IN (0, 1))
);
INSERT INTO "metrics" VALUES('objective',2620.0,1798088165679,'389e862aa11448d58317f3b613a5552d',0,0);
INSERT INTO "metrics" VALUES('bound',2620.0,1798088165679,'389e862aa11448d58317f3b613a5552d',0,0);
INSERT INTO "metrics" VALUES('gap',0.0,1798088165679,'389e862aa11448d58317f3b613a5552d',0,0);
INSERT INTO "metrics" VALUES('best_known',2620.0,1798088165679,'389e862aa11448d58317f3b613a5552d',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',0.0,1798088165679,'389e862aa11448d58317f3b613a5552d',0,0);
INSERT INTO "metrics" VALUES('runtime',4.49743300009686208795e-03,1798088165679,'389e862aa11448d58317f3b613a5552d',0,0);
INSERT INTO "metrics" VALUES('cpu_time',0.00049542800000002,1798088165679,'389e862aa11448d58317f3b613a5552d',0,0);
INSERT INTO "metrics" VALUES('objective',2048.0,1798088165705,'4d1bc57cfff74d0ab41a0b56f3132bc6',0,0);
INSERT INTO "metrics" VALUES('best_known',2620.0,1798088165705,'4d1bc57cfff74d0ab41a0b56f3132bc6',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',2.18320610687022909068e-01,1798088165705,'4d1bc57cfff74d0ab41a0b56f3132bc6',0,0);
INSERT INTO "metrics" VALUES('runtime',0.000230202000011559,1798088165705,'4d1bc57cfff74d0ab41a0b56f3132bc6',0,0);
INSERT INTO "metrics" VALUES('cpu_time',2.25863000000048330662e-04,1798088165705,'4d1bc57cfff74d0ab41a0b56f3132bc6',0,0);
INSERT INTO "metrics" VALUES('evaluations',1.0,1798088165705,'4d1bc57cfff74d0ab41a0b56f3132bc6',0,0);
INSERT INTO "metrics" VALUES('objective',0.0,1798088165720,'d551ee6441df429ea9e8eb62638d07fa',0,0);
INSERT INTO "metrics" VALUES('best_known',2620.0,1798088165720,'d551ee6441df429ea9e8eb62638d07fa',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',1.0,1798088165720,'d551ee6441df429ea9e8eb62638d07fa',0,0);
INSERT INTO "metrics" VALUES('runtime',2.4067200001809396781e-04,1798088165720,'d551ee6441df429ea9e8eb62638d07fa',0,0);
INSERT INTO "metrics" VALUES('cpu_time',2.34328999999977583001e-04,1798088165720,'d551ee6441df429ea9e8eb62638d07fa',0,0);
INSERT INTO "metrics" VALUES('evaluations',1.0,1798088165720,'d551ee6441df429ea9e8eb62638d07fa',0,0);
INSERT INTO "metrics" VALUES('objective',1825.0,1798088165735,'1db7a9fca7204faa8325d82c1124e9e7',0,0);
INSERT INTO "metrics" VALUES('best_known',2620.0,1798088165735,'1db7a9fca7204faa8325d82c1124e9e7',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',3.03435114503816771858e-01,1798088165735,'1db7a9fca7204faa8325d82c1124e9e7',0,0);
INSERT INTO "metrics" VALUES('runtime',5.86320399997930508106e-03,1798088165735,'1db7a9fca7204faa8325d82c1124e9e7',0,0);
INSERT INTO "metrics" VALUES('cpu_time',1.89113500000004375323e-03,1798088165735,'1db7a9fca7204faa8325d82c1124e9e7',0,0);
INSERT INTO "metrics" VALUES('evaluations',20.0,1798088165735,'1db7a9fca7204faa8325d82c1124e9e7',0,0);
INSERT INTO "metrics" VALUES('objective',2258.0,1798088165751,'ce21b714efed4b97a6b3e04e9ab6c2dd',0,0);
INSERT INTO "metrics" VALUES('best_known',2620.0,1798088165751,'ce21b714efed4b97a6b3e04e9ab6c2dd',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',1.38167938931297723526e-01,1798088165751,'ce21b714efed4b97a6b3e04e9ab6c2dd',0,0);
INSERT INTO "metrics" VALUES('runtime',0.00186885500011158,1798088165751,'ce21b714efed4b97a6b3e04e9ab6c2dd',0,0);
INSERT INTO "metrics" VALUES('cpu_time',1.86227100000002643298e-03,1798088165751,'ce21b714efed4b97a6b3e04e9ab6c2dd',0,0);
INSERT INTO "metrics" VALUES('evaluations',20.0,1798088165751,'ce21b714efed4b97a6b3e04e9ab6c2dd',0,0);
INSERT INTO "metrics" VALUES('objective',3060.0,1798088165766,'722867d7f6c64dd28fee650af46397be',0,0);
INSERT INTO "metrics" VALUES('bound',3060.0,1798088165766,'722867d7f6c64dd28fee650af46397be',0,0);
INSERT INTO "metrics" VALUES('gap',0.0,1798088165766,'722867d7f6c64dd28fee650af46397be',0,0);
INSERT INTO "metrics" VALUES('best_known',3060.0,1798088165766,'722867d7f6c64dd28fee650af46397be',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',0.0,1798088165766,'722867d7f6c64dd28fee650af46397be',0,0);
INSERT INTO "metrics" VALUES('runtime',6.16585999978269683197e-04,1798088165766,'722867d7f6c64dd28fee650af46397be',0,0);
INSERT INTO "metrics" VALUES('cpu_time',6.11064999999966218524e-04,1798088165766,'722867d7f6c64dd28fee650af46397be',0,0);
INSERT INTO "metrics" VALUES('objective',0.0,1798088165781,'2c8417d797164bd38c75760ee525c551',0,0);
INSERT INTO "metrics" VALUES('best_known',3060.0,1798088165781,'2c8417d797164bd38c75760ee525c551',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',1.0,1798088165781,'2c8417d797164bd38c75760ee525c551',0,0);
INSERT INTO "metrics" VALUES('runtime',2.15563999972800957038e-04,1798088165781,'2c8417d797164bd38c75760ee525c551',0,0);
INSERT INTO "metrics" VALUES('cpu_time',2.10694000000066772315e-04,1798088165781,'2c8417d797164bd38c75760ee525c551',0,0);
INSERT INTO "metrics" VALUES('evaluations',1.0,1798088165781,'2c8417d797164bd38c75760ee525c551',0,0);
INSERT INTO "metrics" VALUES('objective',0.0,1798088165796,'6393d295dd4d425cb299d33fe5f3b1b4',0,0);
INSERT INTO "metrics" VALUES('best_known',3060.0,1798088165796,'6393d295dd4d425cb299d33fe5f3b1b4',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',1.0,1798088165796,'6393d295dd4d425cb299d33fe5f3b1b4',0,0);
INSERT INTO "metrics" VALUES('runtime',2.08592000035423552617e-04,1798088165796,'6393d295dd4d425cb299d33fe5f3b1b4',0,0);
INSERT INTO "metrics" VALUES('cpu_time',2.00736000000034664481e-04,1798088165796,'6393d295dd4d425cb299d33fe5f3b1b4',0,0);
INSERT INTO "metrics" VALUES('evaluations',1.0,1798088165796,'6393d295dd4d425cb299d33fe5f3b1b4',0,0);
INSERT INTO "metrics" VALUES('objective',2494.0,1798088165811,'9608d7a68a5a406db126860c630cfe86',0,0);
INSERT INTO "metrics" VALUES('best_known',3060.0,1798088165811,'9608d7a68a5a406db126860c630cfe86',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',1.84967320261437917494e-01,1798088165811,'9608d7a68a5a406db126860c630cfe86',0,0);
INSERT INTO "metrics" VALUES('runtime',3.57207799993375374469e-03,1798088165811,'9608d7a68a5a406db126860c630cfe86',0,0);
INSERT INTO "metrics" VALUES('cpu_time',1.62949500000009184219e-03,1798088165811,'9608d7a68a5a406db126860c630cfe86',0,0);
INSERT INTO "metrics" VALUES('evaluations',20.0,1798088165811,'9608d7a68a5a406db126860c630cfe86',0,0);
INSERT INTO "metrics" VALUES('objective',2506.0,1798088165826,'6b860fdf34d64e96960c96e218464343',0,0);
INSERT INTO "metrics" VALUES('best_known',3060.0,1798088165826,'6b860fdf34d64e96960c96e218464343',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',1.81045751633986923279e-01,1798088165826,'6b860fdf34d64e96960c96e218464343',0,0);
INSERT INTO "metrics" VALUES('runtime',1.6622269999970740173e-03,1798088165826,'6b860fdf34d64e96960c96e218464343',0,0);
INSERT INTO "metrics" VALUES('cpu_time',0.00165928999999998,1798088165826,'6b860fdf34d64e96960c96e218464343',0,0);
INSERT INTO "metrics" VALUES('evaluations',20.0,1798088165826,'6b860fdf34d64e96960c96e218464343',0,0);
INSERT INTO "metrics" VALUES('objective',3060.0,1798088165841,'cd1a0217e9fe4981bd3ac018cb7e390f',0,0);
INSERT INTO "metrics" VALUES('bound',3060.0,1798088165841,'cd1a0217e9fe4981bd3ac018cb7e390f',0,0);
INSERT INTO "metrics" VALUES('gap',0.0,1798088165841,'cd1a0217e9fe4981bd3ac018cb7e390f',0,0);
INSERT INTO "metrics" VALUES('best_known',3060.0,1798088165841,'cd1a0217e9fe4981bd3ac018cb7e390f',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',0.0,1798088165841,'cd1a0217e9fe4981bd3ac018cb7e390f',0,0);
INSERT INTO "metrics" VALUES('runtime',4.60182999859171104617e-04,1798088165841,'cd1a0217e9fe4981bd3ac018cb7e390f',0,0);
INSERT INTO "metrics" VALUES('cpu_time',4.55053999999899261297e-04,1798088165841,'cd1a0217e9fe4981bd3ac018cb7e390f',0,0);
INSERT INTO "metrics" VALUES('objective',2390.0,1798088165856,'6b220298ce6a4d689ac751246991a630',0,0);
INSERT INTO "metrics" VALUES('best_known',3060.0,1798088165856,'6b220298ce6a4d689ac751246991a630',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',2.18954248366013071169e-01,1798088165856,'6b220298ce6a4d689ac751246991a630',0,0);
INSERT INTO "metrics" VALUES('runtime',2.29670000180703937076e-04,1798088165856,'6b220298ce6a4d689ac751246991a630',0,0);
INSERT INTO "metrics" VALUES('cpu_time',2.2443999999999242334e-04,1798088165856,'6b220298ce6a4d689ac751246991a630',0,0);
INSERT INTO "metrics" VALUES('evaluations',1.0,1798088165856,'6b220298ce6a4d689ac751246991a630',0,0);
INSERT INTO "metrics" VALUES('objective',0.0,1798088165871,'5dd18a763563417aaa03a2672cc871bb',0,0);
INSERT INTO "metrics" VALUES('best_known',3060.0,1798088165871,'5dd18a763563417aaa03a2672cc871bb',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',1.0,1798088165871,'5dd18a763563417aaa03a2672cc871bb',0,0);
INSERT INTO "metrics" VALUES('runtime',4.42702200007261126302e-03,1798088165871,'5dd18a763563417aaa03a2672cc871bb',0,0);
INSERT INTO "metrics" VALUES('cpu_time',3.65594999999996339568e-04,1798088165871,'5dd18a763563417aaa03a2672cc871bb',0,0);
INSERT INTO "metrics" VALUES('evaluations',1.0,1798088165871,'5dd18a763563417aaa03a2672cc871bb',0,0);
INSERT INTO "metrics" VALUES('objective',2722.0,1798088165886,'51aca99c6b774f678171e4accf6e90d3',0,0);
INSERT INTO "metrics" VALUES('best_known',3060.0,1798088165886,'51aca99c6b774f678171e4accf6e90d3',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',1.10457516339869277199e-01,1798088165886,'51aca99c6b774f678171e4accf6e90d3',0,0);
INSERT INTO "metrics" VALUES('runtime',1.59003099997789831832e-03,1798088165886,'51aca99c6b774f678171e4accf6e90d3',0,0);
INSERT INTO "metrics" VALUES('cpu_time',0.001594761,1798088165886,'51aca99c6b774f678171e4accf6e90d3',0,0);
INSERT INTO "metrics" VALUES('evaluations',20.0,1798088165886,'51aca99c6b774f678171e4accf6e90d3',0,0);
INSERT INTO "metrics" VALUES('objective',2781.0,1798088165900,'65c4f20e80ed4b1492ea8245badb3a75',0,0);
INSERT INTO "metrics" VALUES('best_known',3060.0,1798088165900,'65c4f20e80ed4b1492ea8245badb3a75',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',9.11764705882352893828e-02,1798088165900,'65c4f20e80ed4b1492ea8245badb3a75',0,0);
INSERT INTO "metrics" VALUES('runtime',1.58859900011520949192e-03,1798088165900,'65c4f20e80ed4b1492ea8245badb3a75',0,0);
INSERT INTO "metrics" VALUES('cpu_time',1.58531200000000538352e-03,1798088165900,'65c4f20e80ed4b1492ea8245badb3a75',0,0);
INSERT INTO "metrics" VALUES('evaluations',20.0,1798088165900,'65c4f20e80ed4b1492ea8245badb3a75',0,0);
INSERT INTO "metrics" VALUES('objective',3.57160275305839363117e+01,1798088165915,'fbd0727a10c9459c9e5f93dd233c0e53',0,0);
INSERT INTO "metrics" VALUES('bound',3.57160275305839363117e+01,1798088165915,'fbd0727a10c9459c9e5f93dd233c0e53',0,0);
INSERT INTO "metrics" VALUES('gap',0.0,1798088165915,'fbd0727a10c9459c9e5f93dd233c0e53',0,0);
INSERT INTO "metrics" VALUES('best_known',3.57160275305839363117e+01,1798088165915,'fbd0727a10c9459c9e5f93dd233c0e53',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',0.0,1798088165915,'fbd0727a10c9459c9e5f93dd233c0e53',0,0);
INSERT INTO "metrics" VALUES('runtime',3.55045999867797945626e-04,1798088165915,'fbd0727a10c9459c9e5f93dd233c0e53',0,0);
INSERT INTO "metrics" VALUES('cpu_time',3.53081000000088351953e-04,1798088165915,'fbd0727a10c9459c9e5f93dd233c0e53',0,0);
INSERT INTO "metrics" VALUES('objective',23.8737937378216,1798088165932,'45320d0ff7ea467ab76b74edbc83024f',0,0);
INSERT INTO "metrics" VALUES('best_known',3.57160275305839363117e+01,1798088165932,'45320d0ff7ea467ab76b74edbc83024f',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',3.31566375421279202484e-01,1798088165932,'45320d0ff7ea467ab76b74edbc83024f',0,0);
INSERT INTO "metrics" VALUES('runtime',2.5520899998809909448e-04,1798088165932,'45320d0ff7ea467ab76b74edbc83024f',0,0);
INSERT INTO "metrics" VALUES('cpu_time',2.49186999999984060139e-04,1798088165932,'45320d0ff7ea467ab76b74edbc83024f',0,0);
INSERT INTO "metrics" VALUES('evaluations',1.0,1798088165932,'45320d0ff7ea467ab76b74edbc83024f',0,0);
INSERT INTO "metrics" VALUES('objective',24.9653435596127,1798088165947,'fef315e25c564daabf832be6b82729b1',0,0);
INSERT INTO "metrics" VALUES('best_known',3.57160275305839363117e+01,1798088165947,'fef315e25c564daabf832be6b82729b1',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',3.01004470941381607751e-01,1798088165947,'fef315e25c564daabf832be6b82729b1',0,0);
INSERT INTO "metrics" VALUES('runtime',2.53253999972002930007e-04,1798088165947,'fef315e25c564daabf832be6b82729b1',0,0);
INSERT INTO "metrics" VALUES('cpu_time',0.000246762000000067,1798088165947,'fef315e25c564daabf832be6b82729b1',0,0);
INSERT INTO "metrics" VALUES('evaluations',1.0,1798088165947,'fef315e25c564daabf832be6b82729b1',0,0);
INSERT INTO "metrics" VALUES('objective',3.57160275305839363117e+01,1798088165962,'0a8f8ccd69d04e79b282da35d26f31f5',0,0);
INSERT INTO "metrics" VALUES('best_known',3.57160275305839363117e+01,1798088165962,'0a8f8ccd69d04e79b282da35d26f31f5',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',0.0,1798088165962,'0a8f8ccd69d04e79b282da35d26f31f5',0,0);
INSERT INTO "metrics" VALUES('runtime',2.05038500007503898814e-03,1798088165962,'0a8f8ccd69d04e79b282da35d26f31f5',0,0);
INSERT INTO "metrics" VALUES('cpu_time',2.0313480000000438963e-03,1798088165962,'0a8f8ccd69d04e79b282da35d26f31f5',0,0);
INSERT INTO "metrics" VALUES('evaluations',20.0,1798088165962,'0a8f8ccd69d04e79b282da35d26f31f5',0,0);
INSERT INTO "metrics" VALUES('objective',3.57160275305839363117e+01,1798088165977,'4b9c81989b384c68ab3e5c06bb7d29be',0,0);
INSERT INTO "metrics" VALUES('best_known',3.57160275305839363117e+01,1798088165977,'4b9c81989b384c68ab3e5c06bb7d29be',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',0.0,1798088165977,'4b9c81989b384c68ab3e5c06bb7d29be',0,0);
INSERT INTO "metrics" VALUES('runtime',8.5419970000657485798e-03,1798088165977,'4b9c81989b384c68ab3e5c06bb7d29be',0,0);
INSERT INTO "metrics" VALUES('cpu_time',2.30492199999998703674e-03,1798088165977,'4b9c81989b384c68ab3e5c06bb7d29be',0,0);
INSERT INTO "metrics" VALUES('evaluations',20.0,1798088165977,'4b9c81989b384c68ab3e5c06bb7d29be',0,0);
INSERT INTO "metrics" VALUES('objective',20.5,1798088165994,'2409807baab94efa8d0d7f5917657ebd',0,0);
INSERT INTO "metrics" VALUES('bound',20.5,1798088165994,'2409807baab94efa8d0d7f5917657ebd',0,0);
INSERT INTO "metrics" VALUES('gap',0.0,1798088165994,'2409807baab94efa8d0d7f5917657ebd',0,0);
INSERT INTO "metrics" VALUES('best_known',20.5,1798088165994,'2409807baab94efa8d0d7f5917657ebd',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',0.0,1798088165994,'2409807baab94efa8d0d7f5917657ebd',0,0);
INSERT INTO "metrics" VALUES('runtime',3.83149000072080525569e-04,1798088165994,'2409807baab94efa8d0d7f5917657ebd',0,0);
INSERT INTO "metrics" VALUES('cpu_time',3.79860999999981352459e-04,1798088165994,'2409807baab94efa8d0d7f5917657ebd',0,0);
INSERT INTO "metrics" VALUES('objective',20.5,1798088166009,'d9a03c4fdede4e3ba22ab87aedba671d',0,0);
INSERT INTO "metrics" VALUES('best_known',20.5,1798088166009,'d9a03c4fdede4e3ba22ab87aedba671d',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',0.0,1798088166009,'d9a03c4fdede4e3ba22ab87aedba671d',0,0);
INSERT INTO "metrics" VALUES('runtime',2.04793999955654726363e-04,1798088166009,'d9a03c4fdede4e3ba22ab87aedba671d',0,0);
INSERT INTO "metrics" VALUES('cpu_time',2.0061599999998680488e-04,1798088166009,'d9a03c4fdede4e3ba22ab87aedba671d',0,0);
INSERT INTO "metrics" VALUES('evaluations',1.0,1798088166009,'d9a03c4fdede4e3ba22ab87aedba671d',0,0);
INSERT INTO "metrics" VALUES('objective',0.0,1798088166024,'dcd0601d7cea4135a1cc27589e8b70ee',0,0);
INSERT INTO "metrics" VALUES('best_known',20.5,1798088166024,'dcd0601d7cea4135a1cc27589e8b70ee',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',1.0,1798088166024,'dcd0601d7cea4135a1cc27589e8b70ee',0,0);
INSERT INTO "metrics" VALUES('runtime',2.09954000183643074706e-04,1798088166024,'dcd0601d7cea4135a1cc27589e8b70ee',0,0);
INSERT INTO "metrics" VALUES('cpu_time',2.05444999999970789872e-04,1798088166024,'dcd0601d7cea4135a1cc27589e8b70ee',0,0);
INSERT INTO "metrics" VALUES('evaluations',1.0,1798088166024,'dcd0601d7cea4135a1cc27589e8b70ee',0,0);
INSERT INTO "metrics" VALUES('objective',19.5,1798088166040,'8a4eb4f27bc64d04a0222813f4200030',0,0);
INSERT INTO "metrics" VALUES('best_known',20.5,1798088166040,'8a4eb4f27bc64d04a0222813f4200030',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',4.87804878048780504729e-02,1798088166040,'8a4eb4f27bc64d04a0222813f4200030',0,0);
INSERT INTO "metrics" VALUES('runtime',1.64002599990453745704e-03,1798088166040,'8a4eb4f27bc64d04a0222813f4200030',0,0);
INSERT INTO "metrics" VALUES('cpu_time',1.63840199999998326063e-03,1798088166040,'8a4eb4f27bc64d04a0222813f4200030',0,0);
INSERT INTO "metrics" VALUES('evaluations',20.0,1798088166040,'8a4eb4f27bc64d04a0222813f4200030',0,0);
INSERT INTO "metrics" VALUES('objective',20.5,1798088166055,'b8c93029579f47c9b0cf15e9c97fdf29',0,0);
INSERT INTO "metrics" VALUES('best_known',20.5,1798088166055,'b8c93029579f47c9b0cf15e9c97fdf29',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',0.0,1798088166055,'b8c93029579f47c9b0cf15e9c97fdf29',0,0);
INSERT INTO "metrics" VALUES('runtime',1.57673600006091874092e-03,1798088166055,'b8c93029579f47c9b0cf15e9c97fdf29',0,0);
INSERT INTO "metrics" VALUES('cpu_time',1.56965300000000418378e-03,1798088166055,'b8c93029579f47c9b0cf15e9c97fdf29',0,0);
INSERT INTO "metrics" VALUES('evaluations',20.0,1798088166055,'b8c93029579f47c9b0cf15e9c97fdf29',0,0);
INSERT INTO "metrics" VALUES('runs',25.0,1798088166087,'86f6f5e460d84b6e90e3cf6bc1a761fc',0,0);
INSERT INTO "metrics" VALUES('runs_with_point',25.0,1798088166087,'86f6f5e460d84b6e90e3cf6bc1a761fc',0,0);
INSERT INTO "metrics" VALUES('runs_feasible',20.0,1798088166087,'86f6f5e460d84b6e90e3cf6bc1a761fc',0,0);
INSERT INTO "metrics" VALUES('runs_optimal',5.0,1798088166087,'86f6f5e460d84b6e90e3cf6bc1a761fc',0,0);
INSERT INTO "metrics" VALUES('mean_gap',0.0,1798088166087,'86f6f5e460d84b6e90e3cf6bc1a761fc',0,0);
INSERT INTO "metrics" VALUES('mean_gap_to_best',2.85115052219168718661e-01,1798088166087,'86f6f5e460d84b6e90e3cf6bc1a761fc',0,0);
INSERT INTO "metrics" VALUES('mean_runtime',1.70965872001943358302e-03,1798088166087,'86f6f5e460d84b6e90e3cf6bc1a761fc',0,0);
INSERT INTO "metrics" VALUES('mean_cpu_time',8.96989800000009868292e-04,1798088166087,'86f6f5e460d84b6e90e3cf6bc1a761fc',0,0);
INSERT INTO "metrics" VALUES('planned',25.0,1798088166087,'86f6f5e460d84b6e90e3cf6bc1a761fc',0,0);
CREATE TABLE "model_definitions" (
	model_definition_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	secret_id VARCHAR(36), 
	provider VARCHAR(64) NOT NULL, 
	model_name VARCHAR(256) NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_definitions_pk PRIMARY KEY (model_definition_id), 
	CONSTRAINT fk_model_definitions_secret_id FOREIGN KEY(secret_id) REFERENCES secrets (secret_id) ON DELETE SET NULL, 
	CONSTRAINT uq_model_definitions_workspace_name UNIQUE (workspace, name)
);
CREATE TABLE "model_version_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	name VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_version_tag_pk PRIMARY KEY (workspace, "key", name, version), 
	CONSTRAINT fk_model_version_tags_model_versions FOREIGN KEY(workspace, name, version) REFERENCES model_versions (workspace, name, version) ON UPDATE CASCADE
);
CREATE TABLE "model_versions" (
	name VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	creation_time BIGINT, 
	last_updated_time BIGINT, 
	description VARCHAR(5000), 
	user_id VARCHAR(256), 
	current_stage VARCHAR(20), 
	source VARCHAR(500), 
	run_id VARCHAR(32), 
	status VARCHAR(20), 
	status_message VARCHAR(500), 
	run_link VARCHAR(500), 
	storage_location VARCHAR(500), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_version_pk PRIMARY KEY (workspace, name, version), 
	CONSTRAINT fk_model_versions_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON UPDATE CASCADE
);
CREATE TABLE online_scoring_configs (
	online_scoring_config_id VARCHAR(36) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	sample_rate FLOAT NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	filter_string TEXT, 
	CONSTRAINT online_scoring_config_pk PRIMARY KEY (online_scoring_config_id), 
	CONSTRAINT fk_online_scoring_configs_scorer_id FOREIGN KEY(scorer_id) REFERENCES scorers (scorer_id) ON DELETE CASCADE, 
	CONSTRAINT fk_online_scoring_configs_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id)
);
CREATE TABLE "params" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000) NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT param_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid)
);
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#0','389e862aa11448d58317f3b613a5552d');
INSERT INTO "params" VALUES('method','enumerate','389e862aa11448d58317f3b613a5552d');
INSERT INTO "params" VALUES('seed','0','389e862aa11448d58317f3b613a5552d');
INSERT INTO "params" VALUES('time_limit','5','389e862aa11448d58317f3b613a5552d');
INSERT INTO "params" VALUES('instance.n','8','389e862aa11448d58317f3b613a5552d');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#0','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "params" VALUES('method','sample[tries=1]','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "params" VALUES('seed','0','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "params" VALUES('time_limit','5','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "params" VALUES('method.tries','1','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "params" VALUES('instance.n','8','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#0','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "params" VALUES('method','sample[tries=1]','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "params" VALUES('seed','1','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "params" VALUES('time_limit','5','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "params" VALUES('method.tries','1','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "params" VALUES('instance.n','8','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#0','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "params" VALUES('method','sample[tries=20]','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "params" VALUES('seed','0','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "params" VALUES('time_limit','5','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "params" VALUES('method.tries','20','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "params" VALUES('instance.n','8','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#0','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "params" VALUES('method','sample[tries=20]','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "params" VALUES('seed','1','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "params" VALUES('time_limit','5','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "params" VALUES('method.tries','20','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "params" VALUES('instance.n','8','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#1','722867d7f6c64dd28fee650af46397be');
INSERT INTO "params" VALUES('method','enumerate','722867d7f6c64dd28fee650af46397be');
INSERT INTO "params" VALUES('seed','0','722867d7f6c64dd28fee650af46397be');
INSERT INTO "params" VALUES('time_limit','5','722867d7f6c64dd28fee650af46397be');
INSERT INTO "params" VALUES('instance.n','8','722867d7f6c64dd28fee650af46397be');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#1','2c8417d797164bd38c75760ee525c551');
INSERT INTO "params" VALUES('method','sample[tries=1]','2c8417d797164bd38c75760ee525c551');
INSERT INTO "params" VALUES('seed','0','2c8417d797164bd38c75760ee525c551');
INSERT INTO "params" VALUES('time_limit','5','2c8417d797164bd38c75760ee525c551');
INSERT INTO "params" VALUES('method.tries','1','2c8417d797164bd38c75760ee525c551');
INSERT INTO "params" VALUES('instance.n','8','2c8417d797164bd38c75760ee525c551');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#1','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "params" VALUES('method','sample[tries=1]','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "params" VALUES('seed','1','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "params" VALUES('time_limit','5','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "params" VALUES('method.tries','1','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "params" VALUES('instance.n','8','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#1','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "params" VALUES('method','sample[tries=20]','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "params" VALUES('seed','0','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "params" VALUES('time_limit','5','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "params" VALUES('method.tries','20','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "params" VALUES('instance.n','8','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#1','6b860fdf34d64e96960c96e218464343');
INSERT INTO "params" VALUES('method','sample[tries=20]','6b860fdf34d64e96960c96e218464343');
INSERT INTO "params" VALUES('seed','1','6b860fdf34d64e96960c96e218464343');
INSERT INTO "params" VALUES('time_limit','5','6b860fdf34d64e96960c96e218464343');
INSERT INTO "params" VALUES('method.tries','20','6b860fdf34d64e96960c96e218464343');
INSERT INTO "params" VALUES('instance.n','8','6b860fdf34d64e96960c96e218464343');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#2','cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "params" VALUES('method','enumerate','cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "params" VALUES('seed','0','cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "params" VALUES('time_limit','5','cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "params" VALUES('instance.n','8','cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#2','6b220298ce6a4d689ac751246991a630');
INSERT INTO "params" VALUES('method','sample[tries=1]','6b220298ce6a4d689ac751246991a630');
INSERT INTO "params" VALUES('seed','0','6b220298ce6a4d689ac751246991a630');
INSERT INTO "params" VALUES('time_limit','5','6b220298ce6a4d689ac751246991a630');
INSERT INTO "params" VALUES('method.tries','1','6b220298ce6a4d689ac751246991a630');
INSERT INTO "params" VALUES('instance.n','8','6b220298ce6a4d689ac751246991a630');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#2','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "params" VALUES('method','sample[tries=1]','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "params" VALUES('seed','1','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "params" VALUES('time_limit','5','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "params" VALUES('method.tries','1','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "params" VALUES('instance.n','8','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#2','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "params" VALUES('method','sample[tries=20]','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "params" VALUES('seed','0','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "params" VALUES('time_limit','5','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "params" VALUES('method.tries','20','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "params" VALUES('instance.n','8','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "params" VALUES('instance','binary_knapsack[n=8]#2','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "params" VALUES('method','sample[tries=20]','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "params" VALUES('seed','1','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "params" VALUES('time_limit','5','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "params" VALUES('method.tries','20','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "params" VALUES('instance.n','8','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "params" VALUES('instance','files/plan.yaml','fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "params" VALUES('method','enumerate','fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "params" VALUES('seed','0','fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "params" VALUES('time_limit','5','fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "params" VALUES('instance','files/plan.yaml','45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "params" VALUES('method','sample[tries=1]','45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "params" VALUES('seed','0','45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "params" VALUES('time_limit','5','45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "params" VALUES('method.tries','1','45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "params" VALUES('instance','files/plan.yaml','fef315e25c564daabf832be6b82729b1');
INSERT INTO "params" VALUES('method','sample[tries=1]','fef315e25c564daabf832be6b82729b1');
INSERT INTO "params" VALUES('seed','1','fef315e25c564daabf832be6b82729b1');
INSERT INTO "params" VALUES('time_limit','5','fef315e25c564daabf832be6b82729b1');
INSERT INTO "params" VALUES('method.tries','1','fef315e25c564daabf832be6b82729b1');
INSERT INTO "params" VALUES('instance','files/plan.yaml','0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "params" VALUES('method','sample[tries=20]','0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "params" VALUES('seed','0','0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "params" VALUES('time_limit','5','0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "params" VALUES('method.tries','20','0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "params" VALUES('instance','files/plan.yaml','4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "params" VALUES('method','sample[tries=20]','4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "params" VALUES('seed','1','4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "params" VALUES('time_limit','5','4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "params" VALUES('method.tries','20','4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "params" VALUES('instance','files/small.lp','2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "params" VALUES('method','enumerate','2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "params" VALUES('seed','0','2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "params" VALUES('time_limit','5','2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "params" VALUES('instance','files/small.lp','d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "params" VALUES('method','sample[tries=1]','d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "params" VALUES('seed','0','d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "params" VALUES('time_limit','5','d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "params" VALUES('method.tries','1','d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "params" VALUES('instance','files/small.lp','dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "params" VALUES('method','sample[tries=1]','dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "params" VALUES('seed','1','dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "params" VALUES('time_limit','5','dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "params" VALUES('method.tries','1','dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "params" VALUES('instance','files/small.lp','8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "params" VALUES('method','sample[tries=20]','8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "params" VALUES('seed','0','8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "params" VALUES('time_limit','5','8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "params" VALUES('method.tries','20','8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "params" VALUES('instance','files/small.lp','b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "params" VALUES('method','sample[tries=20]','b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "params" VALUES('seed','1','b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "params" VALUES('time_limit','5','b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "params" VALUES('method.tries','20','b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "params" VALUES('name','study','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "params" VALUES('instances.binary_knapsack.count','3','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "params" VALUES('instances.binary_knapsack.m','2','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "params" VALUES('instances.binary_knapsack.grid.n','[8]','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "params" VALUES('instances.files.files','[plan.yaml,small.lp]','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "params" VALUES('methods.enumerate','{}','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "params" VALUES('methods.sample._target_','release_methods.sample','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "params" VALUES('methods.sample.grid.tries','[1,20]','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "params" VALUES('seeds','2','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "params" VALUES('time_limit','5','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "params" VALUES('payoff_time_limit','60','86f6f5e460d84b6e90e3cf6bc1a761fc');
CREATE TABLE "registered_model_aliases" (
	alias VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_alias_pk PRIMARY KEY (workspace, name, alias), 
	CONSTRAINT fk_registered_model_aliases_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE "registered_model_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	name VARCHAR(256) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_tag_pk PRIMARY KEY (workspace, "key", name), 
	CONSTRAINT fk_registered_model_tags_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON UPDATE CASCADE
);
CREATE TABLE "registered_models" (
	name VARCHAR(256) NOT NULL, 
	creation_time BIGINT, 
	last_updated_time BIGINT, 
	description VARCHAR(5000), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_pk PRIMARY KEY (workspace, name)
);
CREATE TABLE review_queue_items (
	queue_id VARCHAR(36) NOT NULL, 
	item_type VARCHAR(16) NOT NULL, 
	item_id VARCHAR(50) NOT NULL, 
	status VARCHAR(16) NOT NULL, 
	completed_by VARCHAR(250), 
	completed_time_ms BIGINT, 
	creation_time_ms BIGINT NOT NULL, 
	last_update_time_ms BIGINT NOT NULL, 
	CONSTRAINT review_queue_items_pk PRIMARY KEY (queue_id, item_id), 
	CONSTRAINT fk_review_queue_items_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queue_label_schemas (
	queue_id VARCHAR(36) NOT NULL, 
	schema_id VARCHAR(36) NOT NULL, 
	CONSTRAINT review_queue_label_schemas_pk PRIMARY KEY (queue_id, schema_id), 
	CONSTRAINT fk_review_queue_label_schemas_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queue_users (
	queue_id VARCHAR(36) NOT NULL, 
	user_id VARCHAR(250) NOT NULL, 
	CONSTRAINT review_queue_users_pk PRIMARY KEY (queue_id, user_id), 
	CONSTRAINT fk_review_queue_users_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queues (
	queue_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	queue_type VARCHAR(16) NOT NULL, 
	created_by VARCHAR(255), 
	creation_time_ms BIGINT NOT NULL, 
	last_update_time_ms BIGINT NOT NULL, 
	name_key VARCHAR(250) NOT NULL, 
	CONSTRAINT review_queues_pk PRIMARY KEY (queue_id), 
	CONSTRAINT fk_review_queues_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT uq_review_queues_experiment_name_key UNIQUE (experiment_id, name_key)
);
CREATE TABLE "runs" (
	run_uuid VARCHAR(32) NOT NULL, 
	name VARCHAR(250), 
	source_type VARCHAR(20), 
	source_name VARCHAR(500), 
	entry_point_name VARCHAR(50), 
	user_id VARCHAR(256), 
	status VARCHAR(9), 
	start_time BIGINT, 
	end_time BIGINT, 
	source_version VARCHAR(50), 
	lifecycle_stage VARCHAR(20), 
	artifact_uri VARCHAR(200), 
	experiment_id INTEGER, deleted_time BIGINT, 
	CONSTRAINT run_pk PRIMARY KEY (run_uuid), 
	CONSTRAINT source_type CHECK (source_type IN ('NOTEBOOK', 'JOB', 'LOCAL', 'UNKNOWN', 'PROJECT')), 
	CONSTRAINT runs_lifecycle_stage CHECK (lifecycle_stage IN ('active', 'deleted')), 
	FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CHECK (status IN ('SCHEDULED', 'FAILED', 'FINISHED', 'RUNNING', 'KILLED'))
);
INSERT INTO "runs" VALUES('86f6f5e460d84b6e90e3cf6bc1a761fc','study','UNKNOWN','','','unknown','FINISHED',1798088165626,1798088166095,'','active','file://@STUDY@/results/mlflow-artifacts/86f6f5e460d84b6e90e3cf6bc1a761fc/artifacts',1,NULL);
INSERT INTO "runs" VALUES('389e862aa11448d58317f3b613a5552d','enumerate on binary_knapsack[n=8]#0','UNKNOWN','','','unknown','FINISHED',1798088152950,1798088152954,'','active','file://@STUDY@/results/mlflow-artifacts/389e862aa11448d58317f3b613a5552d/artifacts',1,NULL);
INSERT INTO "runs" VALUES('4d1bc57cfff74d0ab41a0b56f3132bc6','sample[tries=1] on binary_knapsack[n=8]#0, seed 0','UNKNOWN','','','unknown','FINISHED',1798088152979,1798088152979,'','active','file://@STUDY@/results/mlflow-artifacts/4d1bc57cfff74d0ab41a0b56f3132bc6/artifacts',1,NULL);
INSERT INTO "runs" VALUES('d551ee6441df429ea9e8eb62638d07fa','sample[tries=1] on binary_knapsack[n=8]#0, seed 1','UNKNOWN','','','unknown','FINISHED',1798088152947,1798088152947,'','active','file://@STUDY@/results/mlflow-artifacts/d551ee6441df429ea9e8eb62638d07fa/artifacts',1,NULL);
INSERT INTO "runs" VALUES('1db7a9fca7204faa8325d82c1124e9e7','sample[tries=20] on binary_knapsack[n=8]#0, seed 0','UNKNOWN','','','unknown','FINISHED',1798088152934,1798088152940,'','active','file://@STUDY@/results/mlflow-artifacts/1db7a9fca7204faa8325d82c1124e9e7/artifacts',1,NULL);
INSERT INTO "runs" VALUES('ce21b714efed4b97a6b3e04e9ab6c2dd','sample[tries=20] on binary_knapsack[n=8]#0, seed 1','UNKNOWN','','','unknown','FINISHED',1798088152931,1798088152933,'','active','file://@STUDY@/results/mlflow-artifacts/ce21b714efed4b97a6b3e04e9ab6c2dd/artifacts',1,NULL);
INSERT INTO "runs" VALUES('722867d7f6c64dd28fee650af46397be','enumerate on binary_knapsack[n=8]#1','UNKNOWN','','','unknown','FINISHED',1798088152948,1798088152949,'','active','file://@STUDY@/results/mlflow-artifacts/722867d7f6c64dd28fee650af46397be/artifacts',1,NULL);
INSERT INTO "runs" VALUES('2c8417d797164bd38c75760ee525c551','sample[tries=1] on binary_knapsack[n=8]#1, seed 0','UNKNOWN','','','unknown','FINISHED',1798088152955,1798088152955,'','active','file://@STUDY@/results/mlflow-artifacts/2c8417d797164bd38c75760ee525c551/artifacts',1,NULL);
INSERT INTO "runs" VALUES('6393d295dd4d425cb299d33fe5f3b1b4','sample[tries=1] on binary_knapsack[n=8]#1, seed 1','UNKNOWN','','','unknown','FINISHED',1798088152957,1798088152957,'','active','file://@STUDY@/results/mlflow-artifacts/6393d295dd4d425cb299d33fe5f3b1b4/artifacts',1,NULL);
INSERT INTO "runs" VALUES('9608d7a68a5a406db126860c630cfe86','sample[tries=20] on binary_knapsack[n=8]#1, seed 0','UNKNOWN','','','unknown','FINISHED',1798088152982,1798088152986,'','active','file://@STUDY@/results/mlflow-artifacts/9608d7a68a5a406db126860c630cfe86/artifacts',1,NULL);
INSERT INTO "runs" VALUES('6b860fdf34d64e96960c96e218464343','sample[tries=20] on binary_knapsack[n=8]#1, seed 1','UNKNOWN','','','unknown','FINISHED',1798088152986,1798088152988,'','active','file://@STUDY@/results/mlflow-artifacts/6b860fdf34d64e96960c96e218464343/artifacts',1,NULL);
INSERT INTO "runs" VALUES('cd1a0217e9fe4981bd3ac018cb7e390f','enumerate on binary_knapsack[n=8]#2','UNKNOWN','','','unknown','FINISHED',1798088152973,1798088152973,'','active','file://@STUDY@/results/mlflow-artifacts/cd1a0217e9fe4981bd3ac018cb7e390f/artifacts',1,NULL);
INSERT INTO "runs" VALUES('6b220298ce6a4d689ac751246991a630','sample[tries=1] on binary_knapsack[n=8]#2, seed 0','UNKNOWN','','','unknown','FINISHED',1798088152979,1798088152979,'','active','file://@STUDY@/results/mlflow-artifacts/6b220298ce6a4d689ac751246991a630/artifacts',1,NULL);
INSERT INTO "runs" VALUES('5dd18a763563417aaa03a2672cc871bb','sample[tries=1] on binary_knapsack[n=8]#2, seed 1','UNKNOWN','','','unknown','FINISHED',1798088152942,1798088152946,'','active','file://@STUDY@/results/mlflow-artifacts/5dd18a763563417aaa03a2672cc871bb/artifacts',1,NULL);
INSERT INTO "runs" VALUES('51aca99c6b774f678171e4accf6e90d3','sample[tries=20] on binary_knapsack[n=8]#2, seed 0','UNKNOWN','','','unknown','FINISHED',1798088152976,1798088152978,'','active','file://@STUDY@/results/mlflow-artifacts/51aca99c6b774f678171e4accf6e90d3/artifacts',1,NULL);
INSERT INTO "runs" VALUES('65c4f20e80ed4b1492ea8245badb3a75','sample[tries=20] on binary_knapsack[n=8]#2, seed 1','UNKNOWN','','','unknown','FINISHED',1798088152955,1798088152957,'','active','file://@STUDY@/results/mlflow-artifacts/65c4f20e80ed4b1492ea8245badb3a75/artifacts',1,NULL);
INSERT INTO "runs" VALUES('fbd0727a10c9459c9e5f93dd233c0e53','enumerate on files/plan.yaml','UNKNOWN','','','unknown','FINISHED',1798088152980,1798088152980,'','active','file://@STUDY@/results/mlflow-artifacts/fbd0727a10c9459c9e5f93dd233c0e53/artifacts',1,NULL);
INSERT INTO "runs" VALUES('45320d0ff7ea467ab76b74edbc83024f','sample[tries=1] on files/plan.yaml, seed 0','UNKNOWN','','','unknown','FINISHED',1798088152940,1798088152940,'','active','file://@STUDY@/results/mlflow-artifacts/45320d0ff7ea467ab76b74edbc83024f/artifacts',1,NULL);
INSERT INTO "runs" VALUES('fef315e25c564daabf832be6b82729b1','sample[tries=1] on files/plan.yaml, seed 1','UNKNOWN','','','unknown','FINISHED',1798088152965,1798088152965,'','active','file://@STUDY@/results/mlflow-artifacts/fef315e25c564daabf832be6b82729b1/artifacts',1,NULL);
INSERT INTO "runs" VALUES('0a8f8ccd69d04e79b282da35d26f31f5','sample[tries=20] on files/plan.yaml, seed 0','UNKNOWN','','','unknown','FINISHED',1798088152962,1798088152964,'','active','file://@STUDY@/results/mlflow-artifacts/0a8f8ccd69d04e79b282da35d26f31f5/artifacts',1,NULL);
INSERT INTO "runs" VALUES('4b9c81989b384c68ab3e5c06bb7d29be','sample[tries=20] on files/plan.yaml, seed 1','UNKNOWN','','','unknown','FINISHED',1798088152913,1798088152922,'','active','file://@STUDY@/results/mlflow-artifacts/4b9c81989b384c68ab3e5c06bb7d29be/artifacts',1,NULL);
INSERT INTO "runs" VALUES('2409807baab94efa8d0d7f5917657ebd','enumerate on files/small.lp','UNKNOWN','','','unknown','FINISHED',1798088152966,1798088152966,'','active','file://@STUDY@/results/mlflow-artifacts/2409807baab94efa8d0d7f5917657ebd/artifacts',1,NULL);
INSERT INTO "runs" VALUES('d9a03c4fdede4e3ba22ab87aedba671d','sample[tries=1] on files/small.lp, seed 0','UNKNOWN','','','unknown','FINISHED',1798088152958,1798088152958,'','active','file://@STUDY@/results/mlflow-artifacts/d9a03c4fdede4e3ba22ab87aedba671d/artifacts',1,NULL);
INSERT INTO "runs" VALUES('dcd0601d7cea4135a1cc27589e8b70ee','sample[tries=1] on files/small.lp, seed 1','UNKNOWN','','','unknown','FINISHED',1798088152973,1798088152973,'','active','file://@STUDY@/results/mlflow-artifacts/dcd0601d7cea4135a1cc27589e8b70ee/artifacts',1,NULL);
INSERT INTO "runs" VALUES('8a4eb4f27bc64d04a0222813f4200030','sample[tries=20] on files/small.lp, seed 0','UNKNOWN','','','unknown','FINISHED',1798088152923,1798088152925,'','active','file://@STUDY@/results/mlflow-artifacts/8a4eb4f27bc64d04a0222813f4200030/artifacts',1,NULL);
INSERT INTO "runs" VALUES('b8c93029579f47c9b0cf15e9c97fdf29','sample[tries=20] on files/small.lp, seed 1','UNKNOWN','','','unknown','FINISHED',1798088152970,1798088152972,'','active','file://@STUDY@/results/mlflow-artifacts/b8c93029579f47c9b0cf15e9c97fdf29/artifacts',1,NULL);
CREATE TABLE scheduler_leases (
	lease_key VARCHAR(255) NOT NULL, 
	acquired_at BIGINT NOT NULL, 
	ttl_seconds INTEGER NOT NULL, 
	CONSTRAINT scheduler_leases_pk PRIMARY KEY (lease_key)
);
CREATE TABLE scorer_versions (
	scorer_id VARCHAR(36) NOT NULL, 
	scorer_version INTEGER NOT NULL, 
	serialized_scorer TEXT NOT NULL, 
	creation_time BIGINT, 
	CONSTRAINT scorer_version_pk PRIMARY KEY (scorer_id, scorer_version), 
	CONSTRAINT fk_scorer_versions_scorer_id FOREIGN KEY(scorer_id) REFERENCES scorers (scorer_id) ON DELETE CASCADE
);
CREATE TABLE scorers (
	experiment_id INTEGER NOT NULL, 
	scorer_name VARCHAR(256) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	CONSTRAINT scorer_pk PRIMARY KEY (scorer_id), 
	CONSTRAINT fk_scorers_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE "secrets" (
	secret_id VARCHAR(36) NOT NULL, 
	secret_name VARCHAR(255) NOT NULL, 
	encrypted_value BLOB NOT NULL, 
	wrapped_dek BLOB NOT NULL, 
	kek_version INTEGER NOT NULL, 
	masked_value VARCHAR(500) NOT NULL, 
	provider VARCHAR(64), 
	auth_config TEXT, 
	description TEXT, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT secrets_pk PRIMARY KEY (secret_id), 
	CONSTRAINT uq_secrets_workspace_secret_name UNIQUE (workspace, secret_name)
);
CREATE TABLE skill_aliases (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	alias VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	CONSTRAINT skill_aliases_pk PRIMARY KEY (workspace, organization, name, alias), 
	CONSTRAINT skill_aliases_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	CONSTRAINT skill_tags_pk PRIMARY KEY (workspace, organization, name, "key"), 
	CONSTRAINT skill_tags_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_version_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	version INTEGER NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	CONSTRAINT skill_version_tags_pk PRIMARY KEY (workspace, organization, name, version, "key"), 
	CONSTRAINT skill_version_tags_version_fkey FOREIGN KEY(workspace, organization, name, version) REFERENCES skill_versions (workspace, organization, name, version) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_versions (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	version INTEGER NOT NULL, 
	source_type VARCHAR(20), 
	source VARCHAR(2048), 
	ref VARCHAR(2048), 
	subpath VARCHAR(2048), 
	digest VARCHAR(64), 
	status VARCHAR(20) DEFAULT 'active' NOT NULL, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT skill_versions_pk PRIMARY KEY (workspace, organization, name, version), 
	CONSTRAINT skill_versions_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skills (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	description TEXT, 
	icons JSON, 
	search_text TEXT, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT skills_pk PRIMARY KEY (workspace, organization, name)
);
CREATE TABLE span_metrics (
	trace_id VARCHAR(50) NOT NULL, 
	span_id VARCHAR(50) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT, 
	CONSTRAINT span_metrics_pk PRIMARY KEY (trace_id, span_id, "key"), 
	CONSTRAINT fk_span_metrics_span FOREIGN KEY(trace_id, span_id) REFERENCES spans (trace_id, span_id) ON DELETE CASCADE
);
CREATE TABLE "spans" (
	trace_id VARCHAR(50) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	span_id VARCHAR(50) NOT NULL, 
	parent_span_id VARCHAR(50), 
	name TEXT, 
	type VARCHAR(500), 
	status VARCHAR(50) NOT NULL, 
	start_time_unix_nano BIGINT NOT NULL, 
	end_time_unix_nano BIGINT, 
	duration_ns BIGINT GENERATED ALWAYS AS (end_time_unix_nano - start_time_unix_nano) STORED, 
	content TEXT NOT NULL, 
	input_cost FLOAT, 
	output_cost FLOAT, 
	total_cost FLOAT, 
	model_name VARCHAR(500), 
	model_provider VARCHAR(500), 
	CONSTRAINT spans_pk PRIMARY KEY (trace_id, span_id), 
	CONSTRAINT fk_spans_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_spans_trace_id FOREIGN KEY(trace_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE sql_assessment_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	CONSTRAINT sql_assessment_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_span_cost_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	model_name VARCHAR(500), 
	model_provider VARCHAR(500), 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	CONSTRAINT sql_span_cost_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_trace_metric_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	trace_status VARCHAR(50), 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	p50_value FLOAT, 
	p90_value FLOAT, 
	p99_value FLOAT, 
	CONSTRAINT sql_trace_metric_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_trace_rollup_rebuild_queue (
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	rollup_family VARCHAR(50) NOT NULL, 
	CONSTRAINT sql_trace_rollup_rebuild_queue_pk PRIMARY KEY (experiment_id, rollup_day, rollup_family)
);
CREATE TABLE "tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT tag_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid)
);
INSERT INTO "tags" VALUES('frpexp.key','parent','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "tags" VALUES('mlflow.runName','study','86f6f5e460d84b6e90e3cf6bc1a761fc');
INSERT INTO "tags" VALUES('status','optimal','389e862aa11448d58317f3b613a5552d');
INSERT INTO "tags" VALUES('host','vm','389e862aa11448d58317f3b613a5552d');
INSERT INTO "tags" VALUES('family','binary_knapsack','389e862aa11448d58317f3b613a5552d');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','389e862aa11448d58317f3b613a5552d');
INSERT INTO "tags" VALUES('frpexp.key','52c44554448fc85fdb093b4f491d84c1','389e862aa11448d58317f3b613a5552d');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','389e862aa11448d58317f3b613a5552d');
INSERT INTO "tags" VALUES('mlflow.runName','enumerate on binary_knapsack[n=8]#0','389e862aa11448d58317f3b613a5552d');
INSERT INTO "tags" VALUES('status','feasible','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "tags" VALUES('host','vm','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "tags" VALUES('family','binary_knapsack','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "tags" VALUES('frpexp.key','150d2a80f6b3b88955980eaa85d78588','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=1] on binary_knapsack[n=8]#0, seed 0','4d1bc57cfff74d0ab41a0b56f3132bc6');
INSERT INTO "tags" VALUES('status','feasible','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "tags" VALUES('host','vm','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "tags" VALUES('family','binary_knapsack','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "tags" VALUES('frpexp.key','dc8be3e7db37f913f322bb838884658f','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=1] on binary_knapsack[n=8]#0, seed 1','d551ee6441df429ea9e8eb62638d07fa');
INSERT INTO "tags" VALUES('status','feasible','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "tags" VALUES('host','vm','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "tags" VALUES('family','binary_knapsack','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "tags" VALUES('frpexp.key','356c294b88e259a3567efea2bb80e604','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=20] on binary_knapsack[n=8]#0, seed 0','1db7a9fca7204faa8325d82c1124e9e7');
INSERT INTO "tags" VALUES('status','feasible','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "tags" VALUES('host','vm','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "tags" VALUES('family','binary_knapsack','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "tags" VALUES('frpexp.key','38baee4133e75ad951c2c7893d09e88f','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=20] on binary_knapsack[n=8]#0, seed 1','ce21b714efed4b97a6b3e04e9ab6c2dd');
INSERT INTO "tags" VALUES('status','optimal','722867d7f6c64dd28fee650af46397be');
INSERT INTO "tags" VALUES('host','vm','722867d7f6c64dd28fee650af46397be');
INSERT INTO "tags" VALUES('family','binary_knapsack','722867d7f6c64dd28fee650af46397be');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','722867d7f6c64dd28fee650af46397be');
INSERT INTO "tags" VALUES('frpexp.key','ea96fa543c161e653bd15905ddf91c23','722867d7f6c64dd28fee650af46397be');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','722867d7f6c64dd28fee650af46397be');
INSERT INTO "tags" VALUES('mlflow.runName','enumerate on binary_knapsack[n=8]#1','722867d7f6c64dd28fee650af46397be');
INSERT INTO "tags" VALUES('status','feasible','2c8417d797164bd38c75760ee525c551');
INSERT INTO "tags" VALUES('host','vm','2c8417d797164bd38c75760ee525c551');
INSERT INTO "tags" VALUES('family','binary_knapsack','2c8417d797164bd38c75760ee525c551');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','2c8417d797164bd38c75760ee525c551');
INSERT INTO "tags" VALUES('frpexp.key','a2110405a8c6e349f6e1df867f53d5d6','2c8417d797164bd38c75760ee525c551');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','2c8417d797164bd38c75760ee525c551');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=1] on binary_knapsack[n=8]#1, seed 0','2c8417d797164bd38c75760ee525c551');
INSERT INTO "tags" VALUES('status','feasible','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "tags" VALUES('host','vm','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "tags" VALUES('family','binary_knapsack','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "tags" VALUES('frpexp.key','b596c4f8f5b330fe78d39484daa3d10f','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=1] on binary_knapsack[n=8]#1, seed 1','6393d295dd4d425cb299d33fe5f3b1b4');
INSERT INTO "tags" VALUES('status','feasible','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "tags" VALUES('host','vm','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "tags" VALUES('family','binary_knapsack','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "tags" VALUES('frpexp.key','a9403eefc5756f179ef9f47bda2733bd','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=20] on binary_knapsack[n=8]#1, seed 0','9608d7a68a5a406db126860c630cfe86');
INSERT INTO "tags" VALUES('status','feasible','6b860fdf34d64e96960c96e218464343');
INSERT INTO "tags" VALUES('host','vm','6b860fdf34d64e96960c96e218464343');
INSERT INTO "tags" VALUES('family','binary_knapsack','6b860fdf34d64e96960c96e218464343');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','6b860fdf34d64e96960c96e218464343');
INSERT INTO "tags" VALUES('frpexp.key','258513f55dd022e4af59b2b1799d39b4','6b860fdf34d64e96960c96e218464343');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','6b860fdf34d64e96960c96e218464343');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=20] on binary_knapsack[n=8]#1, seed 1','6b860fdf34d64e96960c96e218464343');
INSERT INTO "tags" VALUES('status','optimal','cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "tags" VALUES('host','vm','cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "tags" VALUES('family','binary_knapsack','cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "tags" VALUES('frpexp.key','ab7c4267b396d63dc361b7fd9649a203','cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "tags" VALUES('mlflow.runName','enumerate on binary_knapsack[n=8]#2','cd1a0217e9fe4981bd3ac018cb7e390f');
INSERT INTO "tags" VALUES('status','feasible','6b220298ce6a4d689ac751246991a630');
INSERT INTO "tags" VALUES('host','vm','6b220298ce6a4d689ac751246991a630');
INSERT INTO "tags" VALUES('family','binary_knapsack','6b220298ce6a4d689ac751246991a630');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','6b220298ce6a4d689ac751246991a630');
INSERT INTO "tags" VALUES('frpexp.key','529c69b09529eef5aa3ee02297a29d74','6b220298ce6a4d689ac751246991a630');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','6b220298ce6a4d689ac751246991a630');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=1] on binary_knapsack[n=8]#2, seed 0','6b220298ce6a4d689ac751246991a630');
INSERT INTO "tags" VALUES('status','feasible','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "tags" VALUES('host','vm','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "tags" VALUES('family','binary_knapsack','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "tags" VALUES('frpexp.key','5e4b01e0682e378237e8c302bb63f21c','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=1] on binary_knapsack[n=8]#2, seed 1','5dd18a763563417aaa03a2672cc871bb');
INSERT INTO "tags" VALUES('status','feasible','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "tags" VALUES('host','vm','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "tags" VALUES('family','binary_knapsack','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "tags" VALUES('frpexp.key','5ec7345f5e9aa3b9671bdf93ebd4c32b','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=20] on binary_knapsack[n=8]#2, seed 0','51aca99c6b774f678171e4accf6e90d3');
INSERT INTO "tags" VALUES('status','feasible','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "tags" VALUES('host','vm','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "tags" VALUES('family','binary_knapsack','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "tags" VALUES('frpexp.key','a2df9eb05edc843b2252e2608339c4c9','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=20] on binary_knapsack[n=8]#2, seed 1','65c4f20e80ed4b1492ea8245badb3a75');
INSERT INTO "tags" VALUES('status','optimal','fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "tags" VALUES('host','vm','fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "tags" VALUES('family','files','fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "tags" VALUES('frpexp.key','a724b28787f22d37d6fd286e558384c4','fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "tags" VALUES('mlflow.runName','enumerate on files/plan.yaml','fbd0727a10c9459c9e5f93dd233c0e53');
INSERT INTO "tags" VALUES('status','feasible','45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "tags" VALUES('host','vm','45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "tags" VALUES('family','files','45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "tags" VALUES('frpexp.key','727979002876695b71a06465a7652882','45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=1] on files/plan.yaml, seed 0','45320d0ff7ea467ab76b74edbc83024f');
INSERT INTO "tags" VALUES('status','feasible','fef315e25c564daabf832be6b82729b1');
INSERT INTO "tags" VALUES('host','vm','fef315e25c564daabf832be6b82729b1');
INSERT INTO "tags" VALUES('family','files','fef315e25c564daabf832be6b82729b1');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','fef315e25c564daabf832be6b82729b1');
INSERT INTO "tags" VALUES('frpexp.key','ddffe95f8495340bd6968c90f69d1102','fef315e25c564daabf832be6b82729b1');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','fef315e25c564daabf832be6b82729b1');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=1] on files/plan.yaml, seed 1','fef315e25c564daabf832be6b82729b1');
INSERT INTO "tags" VALUES('status','feasible','0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "tags" VALUES('host','vm','0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "tags" VALUES('family','files','0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "tags" VALUES('frpexp.key','fb655078f9e6ff885bd767ebb14fad61','0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=20] on files/plan.yaml, seed 0','0a8f8ccd69d04e79b282da35d26f31f5');
INSERT INTO "tags" VALUES('status','feasible','4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "tags" VALUES('host','vm','4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "tags" VALUES('family','files','4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "tags" VALUES('frpexp.key','8b480947a6787e2cdcf20a71f10dc221','4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=20] on files/plan.yaml, seed 1','4b9c81989b384c68ab3e5c06bb7d29be');
INSERT INTO "tags" VALUES('status','optimal','2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "tags" VALUES('host','vm','2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "tags" VALUES('family','files','2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "tags" VALUES('frpexp.key','fe4e5ea121ed44f3ac7e5f7e7a3d9ccd','2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "tags" VALUES('mlflow.runName','enumerate on files/small.lp','2409807baab94efa8d0d7f5917657ebd');
INSERT INTO "tags" VALUES('status','feasible','d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "tags" VALUES('host','vm','d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "tags" VALUES('family','files','d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "tags" VALUES('frpexp.key','a56a199d5e65cacf5e5333e3e6ddceac','d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=1] on files/small.lp, seed 0','d9a03c4fdede4e3ba22ab87aedba671d');
INSERT INTO "tags" VALUES('status','feasible','dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "tags" VALUES('host','vm','dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "tags" VALUES('family','files','dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "tags" VALUES('frpexp.key','95f3a131f605e4cc1e18df4f297a7292','dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=1] on files/small.lp, seed 1','dcd0601d7cea4135a1cc27589e8b70ee');
INSERT INTO "tags" VALUES('status','feasible','8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "tags" VALUES('host','vm','8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "tags" VALUES('family','files','8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "tags" VALUES('frpexp.key','4d453b2eddd193efb1fe3b6d0e5df53e','8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=20] on files/small.lp, seed 0','8a4eb4f27bc64d04a0222813f4200030');
INSERT INTO "tags" VALUES('status','feasible','b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "tags" VALUES('host','vm','b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "tags" VALUES('family','files','b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "tags" VALUES('mlflow.parentRunId','86f6f5e460d84b6e90e3cf6bc1a761fc','b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "tags" VALUES('frpexp.key','5b7bcdb621060caa111e7400b61da756','b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "tags" VALUES('frpexp.folder','4a7dfbca5eecde8f79003ee5fe46e215','b8c93029579f47c9b0cf15e9c97fdf29');
INSERT INTO "tags" VALUES('mlflow.runName','sample[tries=20] on files/small.lp, seed 1','b8c93029579f47c9b0cf15e9c97fdf29');
CREATE TABLE "trace_info" (
	request_id VARCHAR(50) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	timestamp_ms BIGINT NOT NULL, 
	execution_time_ms BIGINT, 
	status VARCHAR(50) NOT NULL, 
	client_request_id VARCHAR(50), 
	request_preview VARCHAR(1000), 
	response_preview VARCHAR(1000), 
	db_payload_generation INTEGER DEFAULT '0' NOT NULL, trace_name VARCHAR(4096), session_id VARCHAR(250), input_tokens BIGINT, output_tokens BIGINT, total_tokens BIGINT, cache_read_input_tokens BIGINT, cache_creation_input_tokens BIGINT, cache_creation_input_tokens_above_1hr BIGINT, input_cost FLOAT, output_cost FLOAT, total_cost FLOAT, 
	CONSTRAINT trace_info_pk PRIMARY KEY (request_id), 
	CONSTRAINT fk_trace_info_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE trace_metrics (
	request_id VARCHAR(50) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT, 
	CONSTRAINT trace_metrics_pk PRIMARY KEY (request_id, "key"), 
	CONSTRAINT fk_trace_metrics_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE "trace_request_metadata" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	request_id VARCHAR(50) NOT NULL, 
	CONSTRAINT trace_request_metadata_pk PRIMARY KEY ("key", request_id), 
	CONSTRAINT fk_trace_request_metadata_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE "trace_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	request_id VARCHAR(50) NOT NULL, 
	CONSTRAINT trace_tag_pk PRIMARY KEY ("key", request_id), 
	CONSTRAINT fk_trace_tags_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE webhook_events (
	webhook_id VARCHAR(256) NOT NULL, 
	entity VARCHAR(50) NOT NULL, 
	action VARCHAR(50) NOT NULL, 
	CONSTRAINT webhook_event_pk PRIMARY KEY (webhook_id, entity, action), 
	FOREIGN KEY(webhook_id) REFERENCES webhooks (webhook_id) ON DELETE cascade
);
CREATE TABLE "webhooks" (
	webhook_id VARCHAR(256) NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	description VARCHAR(1000), 
	url VARCHAR(500) NOT NULL, 
	status VARCHAR(20) DEFAULT 'ACTIVE' NOT NULL, 
	secret VARCHAR(1000), 
	creation_timestamp BIGINT, 
	last_updated_timestamp BIGINT, 
	deleted_timestamp BIGINT, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT webhook_pk PRIMARY KEY (webhook_id)
);
CREATE TABLE workspaces (
	name VARCHAR(63) NOT NULL, 
	description TEXT, 
	default_artifact_root TEXT, trace_archival_location TEXT, trace_archival_retention VARCHAR(32), 
	CONSTRAINT workspaces_pk PRIMARY KEY (name)
);
INSERT INTO "workspaces" VALUES('default','Default workspace for legacy resources',NULL,NULL,NULL);
CREATE INDEX index_metrics_run_uuid ON metrics (run_uuid);
CREATE INDEX index_latest_metrics_run_uuid ON latest_metrics (run_uuid);
CREATE INDEX index_inputs_destination_type_destination_id_source_type ON inputs (destination_type, destination_id, source_type);
CREATE INDEX index_inputs_input_uuid ON inputs (input_uuid);
CREATE INDEX index_params_run_uuid ON params (run_uuid);
CREATE INDEX index_trace_tags_request_id ON trace_tags (request_id);
CREATE INDEX index_trace_request_metadata_request_id ON trace_request_metadata (request_id);
CREATE INDEX index_tags_run_uuid ON tags (run_uuid);
CREATE INDEX index_datasets_dataset_uuid ON datasets (dataset_uuid);
CREATE INDEX index_datasets_experiment_id_dataset_source_type ON datasets (experiment_id, dataset_source_type);
CREATE INDEX index_logged_model_metrics_model_id ON logged_model_metrics (model_id);
CREATE INDEX index_entity_associations_association_id ON entity_associations (association_id);
CREATE INDEX index_entity_associations_reverse_lookup ON entity_associations (destination_type, destination_id, source_type, source_id);
CREATE INDEX idx_webhook_events_entity ON webhook_events (entity);
CREATE INDEX idx_webhook_events_action ON webhook_events (action);
CREATE INDEX idx_webhook_events_entity_action ON webhook_events (entity, action);
CREATE UNIQUE INDEX index_scorers_experiment_id_scorer_name ON scorers (experiment_id, scorer_name);
CREATE INDEX index_scorer_versions_scorer_id ON scorer_versions (scorer_id);
CREATE INDEX index_evaluation_dataset_tags_dataset_id ON evaluation_dataset_tags (dataset_id);
CREATE INDEX index_evaluation_dataset_records_dataset_id ON evaluation_dataset_records (dataset_id);
CREATE INDEX index_endpoint_model_mappings_endpoint_id ON endpoint_model_mappings (endpoint_id);
CREATE INDEX index_endpoint_model_mappings_model_definition_id ON endpoint_model_mappings (model_definition_id);
CREATE INDEX index_endpoint_tags_endpoint_id ON endpoint_tags (endpoint_id);
CREATE INDEX index_trace_metrics_request_id ON trace_metrics (request_id);
CREATE UNIQUE INDEX unique_endpoint_model_linkage_mapping ON endpoint_model_mappings (endpoint_id, model_definition_id, linkage_type);
CREATE INDEX index_span_metrics_trace_id_span_id ON span_metrics (trace_id, span_id);
CREATE INDEX index_evaluation_datasets_name ON evaluation_datasets (name);
CREATE INDEX index_evaluation_datasets_created_time ON evaluation_datasets (created_time);
CREATE INDEX idx_webhooks_name ON webhooks (name);
CREATE INDEX idx_webhooks_status ON webhooks (status);
CREATE TRIGGER prevent_secrets_aad_mutation
BEFORE UPDATE ON secrets
FOR EACH ROW
WHEN OLD.secret_id != NEW.secret_id OR OLD.secret_name != NEW.secret_name
BEGIN
    SELECT RAISE(ABORT, 'secret_id and secret_name are immutable (used as AAD in encryption)');
END;
CREATE INDEX index_model_definitions_provider ON model_definitions (provider);
CREATE INDEX index_model_definitions_secret_id ON model_definitions (secret_id);
CREATE INDEX index_jobs_name_status_creation_time ON jobs (job_name, workspace, status, creation_time);
CREATE INDEX idx_experiments_workspace ON experiments (workspace);
CREATE INDEX idx_registered_models_workspace ON registered_models (workspace);
CREATE INDEX idx_experiments_workspace_creation_time ON experiments (workspace, creation_time);
CREATE INDEX idx_evaluation_datasets_workspace ON evaluation_datasets (workspace);
CREATE INDEX idx_webhooks_workspace ON webhooks (workspace);
CREATE INDEX idx_secrets_workspace ON secrets (workspace);
CREATE INDEX idx_endpoints_workspace ON endpoints (workspace);
CREATE INDEX idx_model_definitions_workspace ON model_definitions (workspace);
CREATE INDEX idx_budget_policies_workspace ON budget_policies (workspace);
CREATE INDEX index_issues_experiment_id ON issues (experiment_id);
CREATE INDEX index_issues_source_run_id ON issues (source_run_id);
CREATE INDEX index_issues_status ON issues (status);
CREATE INDEX index_metrics_run_uuid_key_step ON metrics (run_uuid, "key", step);
CREATE INDEX idx_guardrails_workspace ON guardrails (workspace);
CREATE INDEX idx_guardrails_scorer ON guardrails (scorer_id, scorer_version);
CREATE INDEX idx_guardrail_configs_endpoint_id ON guardrail_configs (endpoint_id);
CREATE INDEX idx_guardrail_configs_guardrail_id ON guardrail_configs (guardrail_id);
CREATE INDEX idx_model_version_tags_workspace_name_version ON model_version_tags (workspace, name, version);
CREATE INDEX idx_registered_model_tags_workspace_name ON registered_model_tags (workspace, name);
CREATE INDEX index_label_schemas_experiment_id ON label_schemas (experiment_id);
CREATE INDEX index_review_queues_experiment_id ON review_queues (experiment_id);
CREATE INDEX index_review_queue_users_user_id ON review_queue_users (user_id);
CREATE INDEX index_review_queue_items_queue_id_status ON review_queue_items (queue_id, status);
CREATE INDEX index_review_queue_items_item_id ON review_queue_items (item_id);
CREATE INDEX index_review_queue_label_schemas_schema_id ON review_queue_label_schemas (schema_id);
CREATE INDEX idx_mcp_server_versions_latest ON mcp_server_versions (workspace, name, status, version_major DESC, version_minor DESC, version_patch DESC);
CREATE INDEX ix_mcp_access_endpoints_server_name ON mcp_access_endpoints (workspace, server_name);
CREATE INDEX ix_mcp_access_endpoints_version ON mcp_access_endpoints (workspace, server_name, server_version);
CREATE INDEX ix_mcp_access_endpoints_alias ON mcp_access_endpoints (workspace, server_name, server_alias);
CREATE INDEX idx_budget_policies_target_value ON budget_policies (target_value);
CREATE INDEX index_trace_info_experiment_id_timestamp_ms ON trace_info (experiment_id, timestamp_ms);
CREATE INDEX index_trace_info_timestamp_ms_request_id ON trace_info (timestamp_ms, request_id);
CREATE INDEX index_assessments_assessment_type ON assessments (assessment_type);
CREATE INDEX index_assessments_run_id_created_timestamp ON assessments (run_id, created_timestamp);
CREATE INDEX index_assessments_trace_id_created_timestamp ON assessments (trace_id, created_timestamp);
CREATE INDEX index_assessments_last_updated_timestamp ON assessments (last_updated_timestamp);
CREATE INDEX index_spans_experiment_id_status_type ON spans (experiment_id, status, type);
CREATE INDEX index_spans_experiment_id_start_time ON spans (experiment_id, start_time_unix_nano);
CREATE INDEX index_spans_experiment_id_duration ON spans (experiment_id, duration_ns);
CREATE INDEX index_spans_experiment_id_type_status ON spans (experiment_id, type, status);
CREATE INDEX index_trace_info_experiment_id_session_id ON trace_info (experiment_id, session_id);
CREATE INDEX idx_trace_rollups_lookup ON sql_trace_metric_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set, trace_status);
CREATE INDEX idx_span_cost_rollups_lookup ON sql_span_cost_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set, model_name, model_provider);
CREATE INDEX idx_assessment_rollups_lookup ON sql_assessment_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set);
CREATE INDEX idx_spans_cost_trace_time_cover ON spans (trace_id, start_time_unix_nano);
CREATE INDEX idx_spans_cost_exp_time_cover ON spans (experiment_id, start_time_unix_nano);
CREATE INDEX idx_assessments_exp_trace_ts ON assessments (experiment_id, trace_timestamp_ms);
CREATE INDEX idx_assessments_exp_trace_ts_name ON assessments (experiment_id, trace_timestamp_ms, name);
CREATE INDEX idx_assessments_exp_name_valid ON assessments (experiment_id, name, valid);
CREATE INDEX index_job_locks_job_id ON job_locks (job_id);
CREATE INDEX index_jobs_status_lease_expires_at ON jobs (status, lease_expires_at);
CREATE INDEX ix_skill_versions_latest_lookup ON skill_versions (workspace, organization, name, status, version);
CREATE INDEX ix_skill_versions_digest ON skill_versions (workspace, organization, name, digest);
CREATE INDEX index_issues_experiment_last_seen ON issues (experiment_id, last_seen_timestamp);
CREATE INDEX index_issues_experiment_updated ON issues (experiment_id, last_updated_timestamp);
CREATE INDEX index_issue_categories_hash ON issue_categories (category_hash);
COMMIT;
